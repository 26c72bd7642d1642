using System.Globalization;
using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Own;

/// <summary><c>assimilate</c> with a user's own programs, and what they declare.</summary>
public sealed class AssimilateProgramTests : IDisposable
{
    private const string Decay = "serve(lambda x, u: u * x, [1.0, 1.0], parameters={'u': 1.0}";

    private readonly Scratch _scratch = new();

    public AssimilateProgramTests() => _scratch.Write("e.csv", "a,b\n1.0,1.0\n3.0,3.0\n");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Own_method_and_model_get_their_parameters_the_gaps_and_only_the_values_that_are_present()
    {
        const string method = """
            def cycle(ensemble, observations, system, rng, gain):
                forecast = system.advance(ensemble)
                forecast[:, system.present] += gain * (observations - system.observe(forecast))
                return forecast + system.Q[0, 0]
            serve_method(cycle, parameters={"gain": 0.0})
            """;

        var outcome = await Assimilate(
            "method: mine\nq: 10\ntime_step: 1\nparams: {u: 0.5, gain: 0.25}",
            "t,b\n1,5.0\n3,7.0\n",
            Decay + ")",
            method);

        // a is 2, 1 + 10, 11/4 + 20. b is 2, 1 + (5 − 1)/4 + 10, 3 + (7 − 3)/4 + 20.
        outcome.Succeeded();
        Assert.Equal([22.75, 24], Means(), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public async Task Own_method_that_returns_NaN_is_named_as_the_cause()
    {
        var outcome = await Assimilate(
            "method: mine", "a\n2.5\n", Decay + ")", "serve_method(lambda members, *_: members * np.nan)");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("The method 'mine' returned NaN", outcome.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Local_method_places_a_models_own_observation_by_its_coordinates()
    {
        const string declared = ", observe=lambda x: x[:, :1], coordinates=[0, 50], observation_coordinates=[50])";

        var outcome = await Assimilate("method: letkf\nq: 0\nobs_variance: 2", "y\n4.0\n", Decay + declared);

        // Both variables have the variance 2, and vary together.
        outcome.Succeeded();
        Assert.Equal([2, 3], Means(), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    private IEnumerable<double> Means()
    {
        var members = File.ReadLines(_scratch["out/ensemble.csv"]).Skip(1).Select(line => line.Split(',')).ToList();
        return members[0].Select((_, i) => members.Average(x => double.Parse(x[i], CultureInfo.InvariantCulture)));
    }

    private async Task<Outcome> Assimilate(string filter, string observations, string model, string? method = null)
    {
        _scratch.Write("f.yaml", $"model: decay\n{filter}");
        _scratch.Write("y.csv", observations);
        List<string> arguments = [.. "assimilate f.yaml --observations y.csv --ensemble e.csv --out out".Split()];
        arguments.AddRange("--model", $"decay={await Python.Command(_scratch, "decay.py", model)}");
        if (method is not null)
            arguments.AddRange("--method", $"mine={await Python.Command(_scratch, "mine.py", method)}");
        return await EnSweepProcess.RunProgramAsync([.. EnSweepProcess.CommandLine, .. arguments], _scratch.Root);
    }
}
