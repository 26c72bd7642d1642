using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace EnSweep.Storage.Locks;

/// <summary>A process that writes a folder, as the name of its <see cref="WriterMark"/> has it.</summary>
/// <param name="Id">Its process id.</param>
/// <param name="Scope">Two processes with the same scope can tell at once whether the other has ended.</param>
/// <param name="Nonce">Tells it from an earlier process with that id.</param>
/// <param name="Host">For messages.</param>
internal sealed record WriterProcess(int Id, string Scope, string Nonce, string Host)
{
    /// <summary>The scope of writers on a local disk, where holding the system's lock proves all others dead.</summary>
    private const string Locked = "locked";

    private static readonly WriterProcess Self = new(
        Environment.ProcessId,
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(SpaceOfProcessIds())), 0, 6),
        RandomNumberGenerator.GetHexString(8, lowercase: true),
        Uri.EscapeDataString(Environment.MachineName));

    public string FileName => $".writer.{Id}.{Scope}.{Nonce}.{Host}";

    public static WriterProcess ThisProcess(bool isLockedForAll) =>
        isLockedForAll ? Self with { Scope = Locked } : Self;

    /// <summary>The writers that have a mark in the folder.</summary>
    public static List<WriterProcess> AllIn(string folder) =>
        [.. Directory.GetFiles(folder, ".writer.*").Select(Parse).OfType<WriterProcess>()];

    /// <summary>Whether the other writer has surely ended. False if this process cannot tell.</summary>
    public bool HasOutlived(WriterProcess other) => Scope == other.Scope
        && (Scope == Locked || (Id == other.Id ? Nonce != other.Nonce : !IsRunning(other.Id)));

    public override string ToString() => $"{Id} on {Host}";

    private static WriterProcess? Parse(string path) =>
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
