using EnSweep.Cli.Commands;

namespace EnSweep.Cli.Tests.Nodes;

public sealed class AllocationTests
{
    [Theory]
    [InlineData("", null, null)]
    [InlineData("CPUS_PER_TASK=1 CPUS_ON_NODE=2 MEM_PER_CPU=500", 1, 500L)]
    [InlineData("CPUS_PER_TASK=16 MEM_PER_CPU=2000 STEP_TASKS_PER_NODE=4", 16, 32_000L)]
    [InlineData("CPUS_ON_NODE=8 MEM_PER_NODE=6000", 8, 6000L)]
    [InlineData("CPUS_ON_NODE=8 MEM_PER_NODE=6000 STEP_TASKS_PER_NODE=2(x3),1 NODEID=2", 4, 3000L)]
    [InlineData("CPUS_ON_NODE=8 MEM_PER_NODE=6000 STEP_TASKS_PER_NODE=2(x3),1 NODEID=3", 8, 6000L)]
    [InlineData("CPUS_ON_NODE=2 MEM_PER_NODE=0 STEP_TASKS_PER_NODE=4", 1, null)]
    [InlineData("CPUS_PER_TASK=many MEM_PER_CPU=-1", null, null)]
    public void A_task_has_its_share_of_the_job(string variables, int? cpus, long? megabytes)
    {
        var values = variables.Split(' ').Select(pair => pair.Split('='))
            .ToDictionary(pair => $"SLURM_{pair[0]}", pair => pair[^1]);

        var allocation = new Allocation(values.GetValueOrDefault);

        Assert.Equal((cpus, megabytes), (allocation.Cpus, allocation.Megabytes));
    }
}
