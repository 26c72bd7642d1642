namespace EnSweep.Numerics.Tests;

/// <summary>The factorisations over the whole range of doubles. The time-outs turn a hang into a failure.</summary>
public class ExtremeValueTests
{
    private const int Hang = 300_000;

    private static readonly double[] Special =
        [0, double.Epsilon, double.MaxValue, double.NaN, double.PositiveInfinity, double.NegativeInfinity];

    [Fact]
    public void A_schedule_finishes_in_half_its_allowed_steps_on_every_interval_in_use()
    {
        for (var excess = 1e-16; excess < 1.1e12; excess *= 1.01)
        {
            var schedule = new RootSchedule(1, 1 + excess);
            for (var step = 0; step < RootSchedule.MaxSteps / 2 && !schedule.IsDone; step++)
                schedule.Next();
            Assert.True(schedule is { IsDone: true, HasFailed: false }, $"The interval up to 1 + {excess} is left.");
        }
    }

    /// <summary>
    /// The target is the factor turned by a known rotation. The small steps meet the narrow bands in which a schedule
    /// overflows in part.
    /// </summary>
    [Theory(Timeout = Hang)]
    [InlineData(1, 1.0)]
    [InlineData(2, 1.0)]
    [InlineData(3, 0.6)]
    [InlineData(5, 0.1)]
    public Task Procrustes_finds_the_rotation_at_every_magnitude(int rank, double decay) => Guarded(() =>
    {
        var random = new Random(rank);
        var factor = random.Orthonormal(7, rank).MapIndexed((_, j, value) => value * Math.Pow(decay, j / 4.0));
        var target = factor * random.Orthonormal(rank + 1, rank).Transpose();
        var procrustes = new Procrustes(new Workspace(), rank, rank + 1);
        var turned = new Matrix(7, rank + 1);
        for (var scale = 1e-65; scale < 1e75; scale *= Math.Abs(Math.Log10(scale)) is > 16 and < 18 ? 1.01 : 1.5)
        {
            procrustes.Rotate((scale * factor).ToMatrix(), (scale * target).ToMatrix(), turned);
            Check.Close(target, turned.ToMat() / scale, 1e-10);
        }
    });

    [Fact(Timeout = Hang)]
    public Task The_components_of_a_covariance_reproduce_it_at_every_magnitude() => Guarded(() =>
    {
        var covariance = new Random(1).Symmetric(4) / 4;
        foreach (var exponent in Enumerable.Range(-300, 608))
        {
            var scale = Math.Pow(10, exponent);
            var components = PrincipalComponents.Of((scale * covariance).ToMatrix()).Components.ToMat();
            components /= Math.Sqrt(scale);
            Check.Close(covariance, components.TransposeAndMultiply(components));
        }
    });

    [Fact(Timeout = Hang)]
    public Task Every_factorisation_ends_on_any_doubles_and_is_sound_afterwards() => Guarded(() =>
    {
        for (var seed = 0; seed < 2000; seed++)
        {
            var random = new Random(seed);
            var size = random.Next(1, 10);
            var workspace = new Workspace();
            var factorise = EveryFactorisation(workspace, size);
            var ordinary = random.Gaussian(size + 3, size);
            var expected = factorise(ordinary);

            factorise(Extreme(random, size + 3, size));

            workspace.ClearPadding();
            Assert.All(expected, value => Assert.True(double.IsFinite(value)));
            Assert.Equal(expected, factorise(ordinary));
        }
    });

    private static Task Guarded(Action test) => Task.Run(test, TestContext.Current.CancellationToken);

    /// <summary>Entries of one magnitude or of many, with a few that are zero, extreme or not finite.</summary>
    private static Mat Extreme(Random random, int rows, int columns)
    {
        var magnitude = random.Next(2) == 0 ? random.Next(-324, 309) : random.Next(-40, 40);
        var range = new[] { 0, 0, 5, 300 }[random.Next(4)];
        var specialShare = new[] { 0, 0, 0.05, 1 }[random.Next(4)];
        return random.Gaussian(rows, columns).Map(value => random.NextDouble() < specialShare
            ? Special[random.Next(Special.Length)]
            : value * Math.Pow(10, magnitude + range * (2 * random.NextDouble() - 1)));
    }

    /// <summary>Factorises X, or XᵀX, in every way, and returns all the results.</summary>
    private static Func<Mat, double[]> EveryFactorisation(Workspace workspace, int size)
    {
        var rows = size + 3;
        var cholesky = new Cholesky(workspace, size);
        var eigen = new SymmetricEigen(workspace, size);
        var roots = new SquareRoots(workspace, size);
        var covarianceRoot = new CovarianceRoot(workspace, size);
        var singular = new SingularValues(workspace, rows, size);
        var procrustes = new Procrustes(workspace, size, size);
        var batchRoots = new BatchRoots(workspace, size);
        var batchProcrustes = new BatchProcrustes(workspace, size);
        var batchComponents = new BatchComponents(workspace, rows, size);
        return source =>
        {
            Matrix x = source.ToMatrix(), gram = source.TransposeThisAndMultiply(source).ToMatrix();
            Matrix root = new(size, size), inverse = new(size, size), factor = new(size, size);
            Matrix turned = new(rows, size), basis = source.Transpose().ToMatrix();
            cholesky.TryFactorise(gram);
            eigen.Decompose(source.SubMatrix(0, size, 0, size).ToMatrix());
            roots.OfIdentityPlus(gram, root, inverse);
            covarianceRoot.Find(gram, factor);
            singular.Decompose(x);
            procrustes.Rotate(x, x, turned);
            GramSchmidt.Orthonormalise(basis, 0, size);

            Batch xs = new(rows, size), grams = new(size, size), inverses = new(size, size);
            Batch rotations = new(size, size), components = new(rows, size);
            for (var lane = 0; lane < Batch.Lanes; lane++)
                xs.SetLane(lane, x);
            Product.Symmetric(xs, xs, grams);
            batchRoots.TryOfIdentityPlus(grams, null, inverses);
            batchProcrustes.TryFindRotation(xs, xs, rotations);
            batchComponents.Find(xs, new Batch(rows, 1), components);

            Matrix[] results =
            [
                cholesky.InverseFactor, eigen.Values, eigen.Vectors, root, inverse, factor, singular.Vectors, turned,
                basis, inverses, rotations, components,
            ];
            return [.. results.SelectMany(result => result.Storage.ToArray())];
        };
    }
}
