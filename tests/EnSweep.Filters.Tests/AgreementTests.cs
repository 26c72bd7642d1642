namespace EnSweep.Filters.Tests;

/// <summary>Forms that the algebra says are one filter, on the nonlinear model.</summary>
public class AgreementTests
{
    public static MatrixTheoryData<Variant, int, bool> GlobalCases =>
        new([Variant.Transform, Variant.Bundle], [1, 2], [false, true]);

    public static MatrixTheoryData<string, bool, double> MissingCases =>
        new(Forms.Names, [false, true], [0.0, 0.05]);

    [Theory]
    [MemberData(nameof(GlobalCases))]
    public void Decoupled_form_gives_the_members_and_the_iterations_of_the_general_form(
        Variant variant, int stride, bool correlated)
    {
        var scene = Scene.Lorenz(n: 16, m: 8, stride, steps: 4);
        scene = correlated ? scene.WithCorrelatedErrors() : scene;
        var options = new FilterOptions { Variant = variant, Epsilon = 0.01 };
        Ensemble decoupled = scene.Members.ToEnsemble(), general = scene.Members.ToEnsemble();

        var expected = new Filter(scene.System, 8, options.BuiltBy(problem => new GeneralIenkfQ(problem)))
            .Assimilate(general, scene.Observations);
        var actual = new Filter(scene.System, 8, options.BuiltBy(Chosen<DecoupledIenkfQ>))
            .Assimilate(decoupled, scene.Observations);

        Assert.InRange(expected.Iterations, 3, 9);
        Assert.Equal(expected, actual);
        Dense.AssertClose(general.ToMatrix(), decoupled.ToMatrix(), 1e-9);
    }

    [Theory]
    [InlineData(21, 6, 1, 3.0, 2, 0.05, Variant.Transform)]
    [InlineData(21, 6, 2, 3.0, -30, 0.05, Variant.Bundle)]
    [InlineData(16, 10, 1, 10.0, 1, 2.0, Variant.Transform)]
    [InlineData(16, 2, 1, 2.0, 0, 0.05, Variant.Transform)]
    [InlineData(5, 4, 1, 1.2, 1, 0.0, Variant.Transform)]
    [InlineData(12, 9, 1, 1.0, 1, 0.05, Variant.Transform)]
    public void Vectorised_local_filter_gives_the_members_of_Algorithm_2(
        int n, int m, int stride, double length, int shift, double q, Variant variant)
    {
        var scene = Scene.Lorenz(n, m, stride, q: q);
        var options = Forms.Named("local") with
        {
            Localization = length,
            LocalizationShift = shift,
            Variant = variant,
            Epsilon = 0.01,
        };
        Filter general = new(scene.System, m, options.BuiltBy(problem => new GeneralLocalIenkfQ(problem))),
            vectorised = new(scene.System, m, options.BuiltBy(Chosen<DecoupledLocalIenkfQ>));

        Dense.AssertClose(scene.Analyse(general), scene.Analyse(vectorised), 1e-7);
        Dense.AssertClose(Smoothed(general, n, m), Smoothed(vectorised, n, m), 1e-9);
    }

    [Theory]
    [InlineData(1, 0.0, false)]
    [InlineData(2, 0.0, false)]
    [InlineData(1, 0.0, true)]
    [InlineData(1, 0.05, false)]
    public void Local_method_with_an_infinite_radius_is_the_global_one(int stride, double square, bool correlated)
    {
        var scene = Scene.Lorenz(n: 20, m: 8, stride, square);
        scene = correlated ? scene.WithCorrelatedErrors() : scene;
        (string Local, Method Global)[] pairs =
        [
            ("local", Method.IenkfQ), ("letkf", Method.Etkf), ("letkf, finite size", Method.Etkf),
            ("local-ensrf", Method.Ensrf),
        ];
        Assert.All(pairs, pair => Dense.AssertClose(
            scene.Analyse(Forms.Named(pair.Local) with { Method = pair.Global }),
            scene.Analyse(Forms.Named(pair.Local) with { Localization = double.PositiveInfinity }),
            1e-8));
    }

    [Theory]
    [InlineData(Method.Etkf, AddNoise.Det, Method.EnkfDet)]
    [InlineData(Method.Etkf, AddNoise.Rand, Method.EnkfRand)]
    [InlineData(Method.Enks, AddNoise.Det, Method.EnkfDet)]
    [InlineData(Method.IenksQ, AddNoise.Det, Method.IenkfQ)]
    public void General_method_gives_the_bits_of_the_papers(Method general, AddNoise way, Method papers)
    {
        var scene = Scene.Lorenz(n: 20, m: 8).WithCorrelatedErrors();
        var options = new FilterOptions { Method = general, AddNoise = way, Inflation = 1.1, Rotate = true };
        Assert.Equal(scene.Analyse(options with { Method = papers }), scene.Analyse(options));
    }

    [Theory]
    [InlineData(21, 6, 1, 3.0)]
    [InlineData(17, 12, 3, 1.0)]
    [InlineData(5, 2, 2, 10.0)]
    public void Vectorised_LETKF_gives_the_members_of_the_plain_one(int n, int m, int stride, double length)
    {
        var (scene, options) = (Scene.Lorenz(n, m, stride), Forms.Named("letkf") with { Localization = length });
        Dense.AssertClose(
            scene.Analyse(options.BuiltBy(problem => new Letkf(problem))),
            scene.Analyse(options.BuiltBy(Chosen<BatchLetkf>)),
            1e-9);
    }

    /// <summary>The filter has seen a full set first, so it must also notice that the pattern changed.</summary>
    [Theory]
    [MemberData(nameof(MissingCases))]
    public void Missing_observations_equal_an_H_without_their_rows(string form, bool correlated, double square)
    {
        var full = Scene.Lorenz(n: 12, m: 7, stride: 1, square);
        full = correlated ? full.WithCorrelatedErrors() : full;
        var gappy = full with { Observations = [.. full.Observations.Select((y, i) => i % 3 == 0 ? y : double.NaN)] };
        var fewer =
            full.WithObservationError(Mat.Build.Dense(4, 4, (i, j) => full.System.ObservationError[3 * i, 3 * j]));
        fewer = fewer with
        {
            System = fewer.System with { Observations = new StridedObservations(12, 3, square) },
            Observations = [.. full.Observations.Where((_, i) => i % 3 == 0)],
        };
        var filter = full.NewFilter(Forms.Named(form));
        var fresh = filter.SaveState();
        full.Analyse(filter);
        filter.RestoreState(fresh);
        filter.Cycle = 0;

        var (expected, actual) = (fewer.Analyse(Forms.Named(form)), gappy.Analyse(filter));

        // Each perturbation goes by its observation's number, which differs between the two.
        if (form == "enkf-po")
            Dense.AssertClose(expected.Mean(), actual.Mean(), 1e-8);
        else
            Dense.AssertClose(expected, actual, 1e-8);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(9)]
    [InlineData(20)]
    public void Inflation_and_rotation_keep_the_mean_and_scale_the_covariance(int members)
    {
        var scene = Scene.Lorenz(n: 12, members);
        var plain = scene.Analyse(new FilterOptions());
        var filter = scene.NewFilter(new FilterOptions { Inflation = 1.2, Rotate = true });
        var rotated = Enumerable.Range(0, 8).Select(_ => scene.Analyse(filter)).ToArray();

        Assert.All(rotated, result => Dense.AssertClose(plain.Mean(), result.Mean(), 1e-12));
        Assert.All(rotated, result => Dense.AssertClose(1.44 * plain.Cov(), result.Cov(), 1e-12));
        Assert.Contains(rotated, result => (result - rotated[0]).FrobeniusNorm() > 0.1);
    }

    private static T Chosen<T>(Problem problem) where T : Scheme =>
        Assert.IsType<T>(Methods.Of(problem.Options.Method).Build(problem));

    private static Mat Smoothed(Filter filter, int variables, int members)
    {
        var smoothed = new Ensemble(variables, members);
        filter.GetSmoothedEnsemble(smoothed);
        return smoothed.ToMatrix();
    }
}
