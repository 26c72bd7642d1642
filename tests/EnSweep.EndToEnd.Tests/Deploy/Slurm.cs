using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Deploy;

/// <summary>A real Slurm of one node, which claims four CPUs and confines no task.</summary>
internal sealed class Slurm : IDisposable
{
    private const string Name = "node1";

    private Slurm() => Site = new Site();

    public Site Site { get; }

    /// <summary>Skips the test where Slurm cannot run.</summary>
    public static async Task<Slurm> StartAsync()
    {
        Machine.RequireAll("slurmctld", "slurmd", "sbatch", "munged", "unshare");
        var slurm = new Slurm();
        try
        {
            await slurm.BootAsync();
            return slurm;
        }
        catch
        {
            slurm.Dispose();
            throw;
        }
    }

    public void Dispose() => Site.Dispose();

    private async Task BootAsync()
    {
        var (files, address) = (Site.Files, Site.Host.Address);
        files.Write("hosts", $"127.0.0.1 localhost\n{address} {Name}\n");
        files.Write("cgroup.conf", "CgroupPlugin=cgroup/v1\n");   // unused, but else it looks for the machine's
        Site.Variables["SLURM_CONF"] = files.Write("slurm.conf", $"""
            ClusterName=test
            SlurmctldHost={Name}({address})
            SlurmUser=root
            AuthInfo=socket={files["munge.socket"]},cred_expire=5
            StateSaveLocation={files["state"]}
            SlurmdSpoolDir={files["spool"]}
            SlurmctldPidFile={files["slurmctld.pid"]}
            SlurmdPidFile={files["slurmd.pid"]}
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            JobAcctGatherType=jobacct_gather/none
            MpiDefault=none
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU_Memory
            SchedulerParameters=sched_interval=1,batch_sched_delay=0
            SlurmdParameters=config_overrides
            NodeName={Name} NodeAddr={address} CPUs=4 RealMemory=8000
            PartitionName=all Nodes={Name} Default=YES DefMemPerCPU=1000
            """);

        // The node has a name of its own. Its processes, jobs included, end with the first of their namespace.
        files.Write("boot.sh", $"""
            set -e
            hostname {Name}
            mount --bind hosts /etc/hosts
            mkdir state spool
            (umask 077; head -c 64 /dev/urandom >munge.key)
            munged --force --key-file=$PWD/munge.key --socket=$PWD/munge.socket --pid-file=$PWD/munge.pid \
              --log-file=$PWD/munge.log --seed-file=$PWD/munge.seed
            slurmctld -D &
            slurmd -D
            """);
        Site.Serve("unshare", "--uts --pid --mount-proc --kill-child bash boot.sh");
        await Site.UntilAsync(
            async () => File.Exists(files["slurmd.pid"]) && (await Site.TryAsync("sinfo -h -o %t")).Output == "idle\n",
            "Slurm's node is up");
    }
}
