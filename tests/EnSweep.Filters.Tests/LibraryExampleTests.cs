using System.Text.RegularExpressions;

namespace EnSweep.Filters.Tests;

/// <summary>The code of docs/library.md, word for word.</summary>
public partial class LibraryExampleTests
{
    private static readonly string Page = Read("library.md");

    [Fact]
    public void The_page_shows_the_code_that_this_file_runs()
    {
        var blocks = CodeBlock().Matches(Page).Select(match => match.Groups[1].Value).ToArray();
        Assert.Equal(4, blocks.Length);
        Assert.All(blocks, block => Assert.Contains(block, Read("LibraryExampleTests.cs")));
    }

    /// <summary>The readings are those of a pendulum let go at an angle of 1, which ends at −0.726.</summary>
    [Fact]
    public void The_example_finds_the_unobserved_velocity_and_reports_what_the_page_says()
    {
        var system = new StateSpace(
            Model: new Pendulum(),
            Steps: 30,
            ModelError: Covariance.Diagonal([0, 1e-4]),
            Observations: new StridedObservations(stateSize: 2, stride: 2, square: 0),   // the angle alone
            ObservationError: Covariance.ScaledIdentity(1, 0.05 * 0.05));
        var filter = new Filter(system, members: 4, new FilterOptions { Method = Method.IenkfQ });

        var ensemble = new Ensemble(variables: 2, members: 4);
        new[] { 0.0, 1, 0, 1 }.CopyTo(ensemble.Row(0));
        new[] { -0.5, -0.5, 0.5, 0.5 }.CopyTo(ensemble.Row(1));

        foreach (var angle in new[] { 0.97, 0.91, 0.62, double.NaN, 0.15, -0.14, -0.3, -0.63 })
        {
            if (filter.Assimilate(ensemble, [angle]).Diverged)
                throw new InvalidOperationException($"The filter diverged after {filter.Cycle} cycles.");
        }

        double[] mean = new double[2], spread = new double[2];
        ensemble.GetMean(mean);
        ensemble.GetSpread(spread);
        var report = $"angular velocity {mean[1]:F2} ± {spread[1]:F2}";

        Assert.Equal(-0.726, mean[1], 2 * spread[1]);
        Assert.Contains($"`{report}`", Page);
    }

    [Theory]
    [InlineData(0.9, false)]
    [InlineData(9.0, true)]
    public void The_second_example_leaves_out_an_observation_far_from_the_forecast(double angle, bool isLeftOut)
    {
        const double r = 0.01;
        var system = new StateSpace(
            new Pendulum(), 30, Covariance.Diagonal([0, 0]), new StridedObservations(2, 2, 0),
            Covariance.ScaledIdentity(1, r));
        var filter = new Filter(system, members: 2, new FilterOptions { Method = Method.Etkf });
        var ensemble = new Ensemble(variables: 2, members: 2) { [0, 0] = 1 };
        double[] y = [angle], mean = new double[1], variance = new double[1];

        filter.Forecast(ensemble, system.Steps);
        filter.GetObservedForecast(mean, variance);
        if (Math.Abs(y[0] - mean[0]) > 5 * Math.Sqrt(variance[0] + r))
            y[0] = double.NaN;
        filter.Analyse(y);

        var gain = isLeftOut ? 0 : variance[0] / (variance[0] + r);
        Assert.Equal(mean[0] + (gain * (angle - mean[0])), (ensemble[0, 0] + ensemble[0, 1]) / 2, 1e-12);
    }

    [Fact]
    public void The_third_example_gives_the_variable_at_a_lone_observation_its_Kalman_update()
    {
        var ensemble = Dense.Gaussian(40, 10, seed: 1).ToEnsemble();

        var system = new StateSpace(
            Model: new Lorenz96(40, forcing: 8, dt: 0.05),
            Steps: 1,
            ModelError: Covariance.ScaledIdentity(40, 0),
            Observations: new StridedObservations(stateSize: 40, stride: 1, square: 0),   // each variable is a site
            ObservationError: Covariance.ScaledIdentity(40, 1))
        {
            Batches = new ObservationBatchOptions(),
        };
        var filter = new Filter(system, members: 10, new FilterOptions { Method = Method.Letkf, Localization = 2 });
        var ring = new FieldGrid(system.Geometry, firstVariable: 0, count: 40);
        var batch = new ObservationBatch();

        // In each cycle:
        batch.Clear();
        batch.Add(site: 3, value: 7.2);                               // with the variance in R
        batch.Add(site: 17, value: -1.4, variance: 0.25);
        batch.Add(ring, position: [29.5], value: 2.6, variance: 4);   // halfway between variables 29 and 30
        filter.Assimilate(ensemble, batch);

        var forecast = Dense.Read(40, filter.GetForecastMean)[17];
        var variance = Math.Pow(Dense.Read(40, filter.GetForecastSpread)[17], 2);
        var expected = forecast + variance / (variance + 0.25) * (-1.4 - forecast);
        Assert.Equal(expected, Dense.Read(40, filter.GetAnalysisMean)[17], 1e-9);
    }

    /// <summary>Without indentation.</summary>
    private static string Read(string file) => string.Concat(
        File.ReadLines(Path.Combine(AppContext.BaseDirectory, "library", file)).Select(line => line.Trim() + '\n'));

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();
}

/// <summary>A pendulum. Variable 0 is its angle, and variable 1 its angular velocity.</summary>
internal sealed class Pendulum : IModel
{
    public int Size => 2;

    public void Advance(Ensemble ensemble, int steps)
    {
        const double dt = 0.01;
        for (var member = 0; member < ensemble.Members; member++)
        {
            for (var step = 0; step < steps; step++)
            {
                ensemble[1, member] -= dt * Math.Sin(ensemble[0, member]);
                ensemble[0, member] += dt * ensemble[1, member];
            }
        }
    }
}
