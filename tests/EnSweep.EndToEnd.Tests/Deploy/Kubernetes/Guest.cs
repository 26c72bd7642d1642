using System.Globalization;
using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Deploy.Kubernetes;

/// <summary>
/// A node with a real kubelet and containerd. They change cgroups, sysctls and firewall rules, so they run in an
/// emulated machine. node/ holds what it is started with.
/// </summary>
internal static class Guest
{
    public const string Name = "guest";

    /// <summary>Where .ci/kubernetes has put the node's disk and the images. Skips the test without them.</summary>
    public static string RequireDisks()
    {
        var folder = Environment.GetEnvironmentVariable("ENSWEEP_TEST_NODE");
        Assert.SkipWhen(folder is null, "Needs the node's disk and the image, which .ci/kubernetes builds.");
        return folder;
    }

    /// <summary>Starts the node, and the cluster's DNS. It registers some time later.</summary>
    public static async Task BootAsync(ControlPlane plane, string disks)
    {
        var site = plane.Site;
        site.Files.Write("node/kubeconfig", plane.ConfigOf("node"));
        site.Files.Write("Corefile", ".:53 {\n  kubernetes cluster.local {\n    kubeconfig admin.conf\n  }\n}\n");
        await site.RunAsync($"""
            set -e
            cp '{Machine.Repository}'/tests/EnSweep.EndToEnd.Tests/Deploy/Kubernetes/node/* pki/ca.crt node
            tar -cf node.tar node
            ip tuntap add tap0 mode tap
            ip address add 10.78.0.1/24 dev tap0
            ip link set tap0 up
            ip route add 10.79.0.0/24 via 10.78.0.2
            """);
        site.Serve("coredns");

        // Left to find a clock for itself, an emulated kernel picks one whose reading takes half of its time.
        var clock = $"tsc=reliable clocksource=tsc tsc_early_khz={CounterKilohertz()}";
        string[] drives = [$"{disks}/node.img", "node.tar", $"{disks}/pause.tar", $"{disks}/ensweep.tar"];
        site.Serve(
        [
            "qemu-system-x86_64", "-accel tcg -cpu max,la57=off -smp 2 -m 4G -nodefaults -display none -no-reboot",
            "-serial stdio -nic tap,ifname=tap0,script=no,downscript=no,model=virtio-net-pci",
            $"-kernel '{disks}/guest/vmlinuz' -initrd '{disks}/guest/initrd.img'",
            $"-append 'root=/dev/vda rw init=/start console=ttyS0 quiet panic=-1 net.ifnames=0 apparmor=0 {clock}'",
            .. drives.Select(file => $"-drive 'file={file},format=raw,if=virtio,snapshot=on'"),
        ]);
    }

    /// <summary>Linux derives its BogoMIPS from the time-stamp counter: twice its megahertz.</summary>
    private static int CounterKilohertz()
    {
        var line = File.ReadLines("/proc/cpuinfo").First(each => each.StartsWith("bogomips", StringComparison.Ordinal));
        return (int)(500 * double.Parse(line.Split(':')[1], CultureInfo.InvariantCulture));
    }
}
