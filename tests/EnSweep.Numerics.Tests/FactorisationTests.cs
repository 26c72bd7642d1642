namespace EnSweep.Numerics.Tests;

/// <summary>Each matrix is built from known factors.</summary>
public class FactorisationTests
{
    [Theory]
    [InlineData(0.0, 1e-13)]
    [InlineData(1e-9, 1e-12)]
    [InlineData(2.0, 1e-12)]
    [InlineData(1e3, 1e-11)]
    [InlineData(1e6, 1e-8)]
    [InlineData(1e10, 1e-5)]
    public void Square_roots_match_at_every_condition_number(double greatest, double tolerance) =>
        Check.AtEverySize((size, _, _, random) =>
        {
            var vectors = random.Orthonormal(size, size);
            double Value(int j) => j % 3 == 2 ? 0 : greatest * Math.Pow(0.5, j);
            var n = vectors.WithEigenvalues(Value).ToMatrix();
            var roots = new SquareRoots(new Workspace(), size);
            var other = new Matrix(size, size);

            var root = vectors.WithEigenvalues(j => Math.Sqrt(1 + Value(j)));
            Check.Gives(root, into => roots.OfIdentityPlus(n, into, other), tolerance);
            Check.Close(vectors.WithEigenvalues(j => 1 / Math.Sqrt(1 + Value(j))), other.ToMat(), tolerance);
        });

    /// <summary>Every sequence of degrees, and both sides of each limit on mirroring.</summary>
    [Fact]
    public void The_roots_are_each_others_inverse_throughout_the_range_of_the_iteration()
    {
        var random = new Random(1);
        Matrix root = new(19, 19), inverse = new(19, 19);
        for (var greatest = 1e-8; greatest < 5e6; greatest *= 1.2)
        {
            var n = random.Orthonormal(19, 19).WithEigenvalues(j => greatest * Math.Pow(0.6, j));
            Assert.True(new SquareRoots(new Workspace(), 19).TryOfIdentityPlus(n.ToMatrix(), root, inverse));
            Check.Close(Check.Identity(19), root.ToMat() * inverse.ToMat(), greatest < 10 ? 1e-12 : 2e-11);
            Check.Close(n + Check.Identity(19), root.ToMat() * root.ToMat(), 1e-11);
        }
    }

    [Theory]
    [InlineData(1.0, 1)]
    [InlineData(1e200, 4)]
    [InlineData(1e-200, 100)]
    public void Eigenvalues_come_greatest_first_whatever_their_scale_and_multiplicity(double scale, int multiplicity) =>
        Check.AtEverySize((size, _, _, random) =>
        {
            double Value(int j) => 5 - j / multiplicity;
            var s = random.Orthonormal(size, size).WithEigenvalues(Value);
            var eigen = new SymmetricEigen(new Workspace(), size);

            var vectors = Check.AtEveryWidth(size, size, into =>
            {
                eigen.Decompose((scale * s).ToMatrix());
                eigen.Vectors.CopyTo(into);
            }).Transpose();

            Check.Close(Mat.Build.Dense(1, size, (_, j) => Value(j)), eigen.Values.ToMat() / scale);
            Check.Close(Check.Identity(size), vectors.TransposeThisAndMultiply(vectors));
            Check.Close(s, vectors.WithEigenvalues(Value));
        });

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_matrix_that_is_not_finite_gives_NaN_or_a_refusal(double entry)
    {
        Matrix s = Check.Identity(5).ToMatrix(), root = new(5, 5);
        s[2, 2] = entry;
        new SquareRoots(new Workspace(), 5).OfIdentityPlus(s, root, new Matrix(5, 5));
        Assert.True(root.ToMat().ForAll(double.IsNaN));
        Assert.False(new Cholesky(new Workspace(), 5).TryFactorise(s));
    }

    [Fact]
    public void Cholesky_matches_and_refuses_a_singular_matrix() => Check.AtEverySize((size, _, _, random) =>
    {
        var vectors = random.Orthonormal(size, size);
        var s = vectors.WithEigenvalues(j => 1 + j);
        var cholesky = new Cholesky(new Workspace(), size);
        Check.Gives(s.Cholesky().Factor.Inverse(), into =>
        {
            Assert.True(cholesky.TryFactorise(s.ToMatrix()));
            cholesky.InverseFactor.CopyTo(into);
        });
        Check.Close(s.Cholesky().Factor.Transpose(), cholesky.TransposedFactor.ToMat());
        Assert.False(cholesky.TryFactorise(vectors.WithEigenvalues(j => j % 2).ToMatrix()));
    });

    [Fact]
    public void Procrustes_finds_the_rotation_that_the_SVD_gives() => Check.AtEverySize((rank, second, third, random) =>
    {
        int columns = rank + third % 3, rows = columns + second;
        Mat factor = random.Gaussian(rows, rank), target = random.Gaussian(rows, columns);
        var svd = factor.TransposeThisAndMultiply(target).Svd();
        Check.Gives(
            factor * svd.U * svd.VT.SubMatrix(0, rank, 0, columns),
            into => new Procrustes(new Workspace(), rank, columns).Rotate(factor.ToMatrix(), target.ToMatrix(), into),
            1e-9);
    });

    [Fact]
    public void Procrustes_keeps_the_covariance_when_the_target_is_rank_deficient() =>
        Check.AtEverySize((rank, second, third, random) =>
        {
            var factor = random.Gaussian(rank + second, rank);
            var target = random.Gaussian(rank + second, rank).MapIndexed((_, j, value) => j < third % rank ? value : 0);
            var turned = Check.AtEveryWidth(
                rank + second, rank,
                into => new Procrustes(new Workspace(), rank, rank).Rotate(factor.ToMatrix(), target.ToMatrix(), into));
            Check.Close(factor.TransposeAndMultiply(factor), turned.TransposeAndMultiply(turned));
        });
}
