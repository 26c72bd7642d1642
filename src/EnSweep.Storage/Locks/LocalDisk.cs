using System.Runtime.InteropServices;
using System.Text;

namespace EnSweep.Storage.Locks;

/// <summary>Tells a machine's own disks from file systems that other hosts may have mounted too.</summary>
internal static class LocalDisk
{
    /// <summary>The magic numbers of ext2 to ext4, XFS, Btrfs, ZFS, F2FS, bcachefs, tmpfs and overlayfs.</summary>
    private static readonly uint[] OnLinux =
        [0xEF53, 0x58465342, 0x9123683E, 0x2FC12FC1, 0xF2F52010, 0xCA451A4E, 0x01021994, 0x794C7630];

    private static readonly string[] Elsewhere = ["APFS", "HFS", "NTFS", "REFS"];

    /// <summary>An unknown file system counts as shared, which is the safe mistake.</summary>
    public static bool Holds(string folder)
    {
        // DriveInfo goes by the path's spelling on Linux, and can take a mounted folder for the disk that it is on.
        if (OperatingSystem.IsLinux())
        {
            var facts = new long[32];
            return StatFs(Encoding.UTF8.GetBytes($"{folder}\0"), facts) == 0 && OnLinux.Contains((uint)facts[0]);
        }

        try
        {
            var drive = new DriveInfo(Path.GetFullPath(folder));
            return drive.DriveType == DriveType.Fixed && Elsewhere.Contains(drive.DriveFormat.ToUpperInvariant());
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return false;
        }
    }

    [DllImport("libc", EntryPoint = "statfs")]
    private static extern int StatFs(byte[] path, [Out] long[] facts);
}
