using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace EnSweep.Storage.Locks;

/// <summary>A process that writes a folder, as the name of its <see cref="WriterMark"/> has it.</summary>
/// <param name="Id">Its process id.</param>
/// <param name="Scope">Is the same for processes that can tell at once whether the other has ended.</param>
/// <param name="Nonce">Sets it apart from an earlier process with that id.</param>
/// <param name="Host">For messages.</param>
internal sealed record Writer(int Id, string Scope, string Nonce, string Host)
{
    /// <summary>The scope of those who hold a lock that binds every other process of that scope.</summary>
    private const string Locked = "locked";

    private static readonly Writer Self = new(
        Environment.ProcessId,
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(SpaceOfProcessIds())), 0, 6),
        RandomNumberGenerator.GetHexString(8, lowercase: true),
        Uri.EscapeDataString(Environment.MachineName));

    public string FileName => $".writer.{Id}.{Scope}.{Nonce}.{Host}";

    public static Writer ThisProcess(bool isLockedForAll) => isLockedForAll ? Self with { Scope = Locked } : Self;

    /// <summary>Those whose marks are in the folder.</summary>
    public static List<Writer> AllIn(string folder) =>
        [.. Directory.GetFiles(folder, ".writer.*").Select(Parse).OfType<Writer>()];

    /// <summary>False also where this process cannot tell.</summary>
    public bool HasOutlived(Writer other) => Scope == other.Scope
        && (Scope == Locked || (Id == other.Id ? Nonce != other.Nonce : !IsRunning(other.Id)));

    public override string ToString() => $"{Id} on {Host}";

    private static Writer? Parse(string path) =>
        Path.GetFileName(path).Split('.', 6) is [_, _, var number, var scope, var nonce, var host]
        && int.TryParse(number, CultureInfo.InvariantCulture, out var id)
            ? new(id, scope, nonce, host)
            : null;

    /// <summary>Containers may share a host name and yet number their processes apart.</summary>
    private static string SpaceOfProcessIds()
    {
        const string Boot = "/proc/sys/kernel/random/boot_id";
        return File.Exists(Boot)
            ? File.ReadAllText(Boot) + new FileInfo("/proc/self/ns/pid").LinkTarget
            : Environment.MachineName;
    }

    private static bool IsRunning(int id)
    {
        try
        {
            Process.GetProcessById(id).Dispose();
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }
}
