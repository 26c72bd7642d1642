using EnSweep.Experiments.Scoring;
using EnSweep.Experiments.Tests.Twin;
using EnSweep.Experiments.Twin;
using EnSweep.Filters;
using EnSweep.Numerics;

namespace EnSweep.Benchmarks.Engine;

/// <summary><c>extras</c>: what <c>estimate_q</c>, and <c>crps</c> with <c>lost</c>, add to a cycle.</summary>
internal static class ExtrasBenchmark
{
    private const int Rounds = 41;

    public static int Run(string[] args)
    {
        Console.WriteLine($"Shares of a twin cycle's CPU time, median of {Rounds} alternating rounds.");
        Console.WriteLine($"{"method",-20}{"cycle, µs",10}{"estimate_q",12}{"scores",8}");
        Print(new ReferenceRun(Method.EnkfRand, 1, 0.01, 20, 1));
        Print(new ReferenceRun(Method.Etkf, 1, 0.01, 20, 1.2));
        Print(new ReferenceRun(Method.IenkfQ, 1, 0.01, 20, 1));
        Print(new ReferenceRun(Method.IenkfQ, 1, 0.05, 30, 1) { IsCorrelated = true });
        Print(new ReferenceRun(Method.Letkf, 1, 0.01, 10, 1.05));
        return 0;
    }

    /// <summary>Both filters have the q that is found, and fixed iterations: so their algebra is alike.</summary>
    private static void Print(ReferenceRun run)
    {
        var setup = run.Setup(cycles: int.MaxValue, spinup: 0);
        setup = setup with { Options = setup.Options with { Tolerance = 0, MaxIterations = 3 } };
        var estimating = setup with { Options = setup.Options with { EstimateModelError = true } };
        var pilot = new TwinExperiment(estimating with { Cycles = 2000, Spinup = 1000 });
        pilot.Advance(int.MaxValue);
        var scale = pilot.Scores["q_estimated"]!.Value;
        var found = setup.System with { ModelError = setup.System.ModelError.Scale(scale) };
        Action[] works = [Cycles(setup with { Assumed = found }), Cycles(estimating), Scoring(setup)];
        foreach (var work in works)
            Timing.SecondsEach(1, work);

        var rounds = Enumerable.Range(0, Rounds)
            .Select(_ => works.Select(work => Timing.SecondsEach(0.02, work)).ToArray()).ToList();
        double Median(Func<double[], double> of) => Timing.Median(rounds.Select(of));
        Console.WriteLine($"{setup.Options.Kind.Name + (run.IsCorrelated ? ", raanes" : ""),-20}"
            + $"{1e4 * Median(s => s[0]),10:F1}{Median(s => s[1] / s[0] - 1),12:P1}{Median(s => s[2] / s[0]),8:P1}");
    }

    private static Action Cycles(TwinSetup setup)
    {
        var twin = new TwinExperiment(setup);
        return () => twin.Advance(100);
    }

    private static Action Scoring(TwinSetup setup)
    {
        var ensemble = new Ensemble(40, setup.Members);
        new RandomStream(1, 1, 1).FillNormal(ensemble.Values);
        var filter = new Filter(setup.System, setup.Members, setup.Options) { Cycle = 1 };
        var scores = new ScoreKeeper(setup, filter, new NatureRun(setup, memory: 0), ensemble);
        return () =>
        {
            for (var cycle = 0; cycle < 100; cycle++)
                scores.AddAnalysis(ensemble, default, cycles: 1, modelSteps: 0);
        };
    }
}
