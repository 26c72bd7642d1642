using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using EnSweep.Storage;

namespace EnSweep.Assimilation;

/// <summary>
/// What a method carries besides the ensemble, such as particles' weights, in a file beside ensemble.csv. Its first
/// line has the method's name and a hash of the ensemble, the scales and the first q. The state is valid only
/// while all of these are unchanged.
/// </summary>
internal sealed class MethodState(string method, IReadOnlyList<double>? scales, double? firstQ)
{
    public static string PathBeside(string ensemble) => Path.ChangeExtension(ensemble, ".state");

    /// <summary>An empty state leaves no file.</summary>
    public void Write(string ensemblePath, Ensemble ensemble, byte[] state)
    {
        if (state.Length == 0)
            File.Delete(PathBeside(ensemblePath));
        else
            AtomicFile.Write(PathBeside(ensemblePath), [.. Heading(ensemble), .. state]);
    }

    /// <summary>Null if the file is absent, or is not for this method and this ensemble.</summary>
    public byte[]? Read(string ensemblePath, Ensemble ensemble)
    {
        var path = PathBeside(ensemblePath);
        var heading = Heading(ensemble);
        return File.Exists(path) && File.ReadAllBytes(path) is var bytes && bytes.AsSpan().StartsWith(heading)
            ? bytes[heading.Length..]
            : null;
    }

    private byte[] Heading(Ensemble ensemble)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        for (var variable = 0; variable < ensemble.Variables; variable++)
            hash.AppendData(MemoryMarshal.AsBytes(ensemble.Row(variable)));
        hash.AppendData(MemoryMarshal.AsBytes<double>([.. scales ?? [], firstQ ?? 0]));
        return Encoding.UTF8.GetBytes($"ensweep state v1 {method} {Convert.ToHexStringLower(hash.GetCurrentHash())}\n");
    }
}
