using System.Text.Json;

namespace EnSweep.Filters.Tests;

/// <summary>Single cycles whose answers come from the NumPy transcription of the paper.</summary>
public class ReferenceCycleTests
{
    private static readonly Case[] Cases = JsonSerializer.Deserialize<Case[]>(
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "reference", "cycles.json")),
        JsonSerializerOptions.Web)!;

    public static TheoryData<string> Labels(string method) =>
        [.. Cases.Where(c => c.Method == method).Select(c => c.Label)];

    [Fact]
    public void The_file_has_fifteen_cases() => Assert.Equal(15, Cases.DistinctBy(c => c.Label).Count());

    [Theory]
    [MemberData(nameof(Labels), "ienkf-q")]
    [MemberData(nameof(Labels), "ienkf-det")]
    [MemberData(nameof(Labels), "enkf-det")]
    public void Global_filter_has_the_reference_mean_and_covariance(string label)
    {
        var (scene, options, expected) = Load(label);
        Dense.AssertSameMoments(expected, scene.Analyse(options), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Labels), "ienkf-q")]
    public void General_form_has_the_reference_mean_and_covariance(string label)
    {
        var (scene, options, expected) = Load(label);
        Dense.AssertSameMoments(expected, scene.Analyse(options.BuiltBy(problem => new GeneralIenkfQ(problem))), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Labels), "local-ienkf-q")]
    public void Local_filter_has_the_reference_mean_and_each_variance_within_two_percent(string label)
    {
        var (scene, options, expected) = Load(label);
        var actual = scene.Analyse(options);
        Dense.AssertClose(expected.Mean(), actual.Mean(), 1e-8);
        Assert.InRange((actual.Cov().Diagonal() / expected.Cov().Diagonal() - 1).InfinityNorm(), 0, 0.02);
    }

    [Theory]
    [MemberData(nameof(Labels), "local-ienkf-q")]
    public void General_local_form_has_the_reference_mean_and_variances(string label)
    {
        var (scene, options, expected) = Load(label);
        var actual = scene.Analyse(options.BuiltBy(problem => new GeneralLocalIenkfQ(problem)));
        Dense.AssertClose(expected.Mean(), actual.Mean(), 1e-8);
        Dense.AssertClose(expected.Cov().Diagonal(), actual.Cov().Diagonal(), 1e-8);
    }

    private static (Scene Scene, FilterOptions Options, Mat Expected) Load(string label)
    {
        var c = Cases.Single(c => c.Label == label);
        var n = c.Ensemble.Length;
        var system = new StateSpace(
            new Lorenz96(n, 8, 0.05), c.T, Rows(c.Q).ToCovariance(), new StridedObservations(n, c.Stride, c.Square),
            Rows(c.R).ToCovariance());
        var options = new FilterOptions
        {
            Method = Enum.Parse<Method>(c.Method.Replace("-", ""), ignoreCase: true),
            Tolerance = 0,
            MaxIterations = c.Iterations,
            Localization = c.C ?? 10,
            LocalizationShift = c.Shift ?? 0,
        };
        return (new Scene(system, Rows(c.Ensemble), c.Y), options, Rows(c.Analysis));
    }

    private static Mat Rows(double[][] rows) => Mat.Build.DenseOfRowArrays(rows);

    private sealed record Case(
        string Name, string Method, int T, int Stride, double Square, double? C,
        int? Shift, int Iterations, double[][] Q,
        double[][] R, double[][] Ensemble, double[] Y, double[][] Analysis)
    {
        public string Label => $"{Method}: {Name}";
    }
}
