using System.Text.RegularExpressions;
using EnSweep.EndToEnd.Tests.Faults;
using EnSweep.EndToEnd.Tests.Support;
using EnSweep.Experiments.Runs;
using EnSweep.Storage.Ledgers;

namespace EnSweep.EndToEnd.Tests.Deploy;

[Trait("Tier", "Slow")]
public sealed class SlurmTests
{
    private static readonly string Script = $"'{Machine.Repository}/deploy/sweep.sbatch'";

    [Fact]
    public async Task The_scripts_sweep_goes_on_through_its_time_limit_and_a_requeue_with_the_bits_of_a_local_run()
    {
        using var slurm = await Slurm.StartAsync();
        var site = slurm.Site;
        var (folder, brake) = (site.Files["my results/s"], site.Files.Write("brake", ""));
        site.Files.Write("s.yaml", Rig.Sweep);
        site.Variables["ENSWEEP_MODEL"] = $"test={Own.TestModel.Command("n=8", $"slow={brake}")}";
        var job = await SubmitAsync(site, $"--ntasks 2 --cpus-per-task 1 {Script} s.yaml 'my results'");

        // Each start has workers at new addresses. The checkpoints only ever grow.
        List<Progress> seen = [];
        async Task UntilNewWorkersComputeAsync()
        {
            await job.UntilAsync(
                () => CheckpointsIn(folder).Select(at => at.Node).Except(seen.Select(at => at.Node)).Count() == 2,
                "both workers have stored a checkpoint");
            seen.AddRange(CheckpointsIn(folder));
        }

        await UntilNewWorkersComputeAsync();
        var token = File.ReadAllText(site.Files["my results/.keys/token"]);
        await site.RunAsync($"scancel --batch --signal=USR1 {job.Id}");
        await job.UntilRestartedAsync(1);
        await UntilNewWorkersComputeAsync();
        await site.RunAsync($"scontrol requeue {job.Id}");
        await job.UntilRestartedAsync(2);
        File.Delete(brake);

        Assert.Contains("JobState=COMPLETED", await job.EndAsync());
        Assert.Equal(await Rig.UndisturbedBits, await EnSweepProcess.BitsAsync(folder));
        Assert.Equal(token, File.ReadAllText(site.Files["my results/.keys/token"]));
        Assert.Matches(@"(?s)time limit is near.*(\d: [^\n]*Leaving.*){2}listens on.*s is done", job.Output);
        Assert.Matches(@"worker listens on \S+ Compute threads: 1\b", job.Output);
        Assert.DoesNotMatch("Compute threads: [2-9]|without keys", job.Output);
    }

    [Fact]
    public async Task A_bad_sweep_ends_the_job_with_its_error_and_a_lone_worker_takes_its_share_and_leaves_when_idle()
    {
        using var slurm = await Slurm.StartAsync();
        var site = slurm.Site;

        var job = await SubmitAsync(site, $"{Script} missing.yaml results");
        Assert.Contains("ExitCode=2:0", await job.EndAsync());
        Assert.Contains("missing.yaml", job.Output);

        var worker = await SubmitAsync(
            site, "-c 1 --mem-per-cpu 500M --wrap 'srun ensweep worker --join 127.0.0.1 --exit-when-idle 1'");
        Assert.Contains("JobState=COMPLETED", await worker.EndAsync());
        Assert.Matches(@"(?s)Compute threads: 1\. Memory for runs: 400 MB.*Idle for 1 s", worker.Output);
    }

    private static async Task<Job> SubmitAsync(Site site, string arguments) =>
        new(site, (await site.RunAsync($"sbatch --parsable {arguments}")).Trim());

    private static List<Progress> CheckpointsIn(string folder)
    {
        if (!File.Exists($"{folder}/runs.parquet"))
            return [];
        using var ledger = Ledger.OpenReadOnly(folder);
        return [.. ledger.ReadProgress().Values];
    }

    private sealed record Job(Site Site, string Id)
    {
        public string Output => Directory.GetFiles(Site.Files.Root, $"slurm-{Id}.out") is [var file]
            ? File.ReadAllText(file)
            : "";

        public Task UntilAsync(Func<bool> condition, string what) =>
            Site.UntilAsync(() => Task.FromResult(condition()), what, () => Task.FromResult(Output));

        public Task<string> UntilRestartedAsync(int times) =>
            UntilShowsAsync($"(?s)JobState=RUNNING.*Restarts={times}");

        /// <returns>What Slurm says of it.</returns>
        public Task<string> EndAsync() => UntilShowsAsync("JobState=(COMPLETED|FAILED|CANCELLED)");

        private async Task<string> UntilShowsAsync(string pattern)
        {
            var state = "";
            await Site.UntilAsync(
                async () => Regex.IsMatch(state = await Site.RunAsync($"scontrol show job {Id}"), pattern),
                $"the job shows {pattern}",
                () => Task.FromResult(state + Output));
            TestContext.Current.TestOutputHelper!.WriteLine(Output);
            return state;
        }
    }
}
