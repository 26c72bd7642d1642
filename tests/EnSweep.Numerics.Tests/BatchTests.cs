namespace EnSweep.Numerics.Tests;

/// <summary>Each lane of a batch holds another problem, and must come out as MathNet solves it alone.</summary>
public class BatchTests
{
    [Fact]
    public void Products_match() => Check.AtEverySize((rows, inner, columns, random) =>
    {
        (inner, columns) = (1 + inner % 9, 1 + columns % 11);
        Mat[] a = Lanes(() => random.Gaussian(rows, inner)), b = Lanes(() => random.Gaussian(inner, columns));
        var plain = Compute(rows, columns, into => Batched.Multiply(Pack(a), Pack(b), into));
        var transposed = Compute(
            rows, columns, into => Batched.TransposeMultiply(Pack([.. a.Select(x => x.Transpose())]), Pack(b), into));
        Assert.All(plain, (product, lane) => Check.Close(a[lane] * b[lane], product));
        Assert.Equal(plain, transposed);
    });

    [Fact]
    public void Symmetric_products_match() => Check.AtEverySize((rows, size, _, random) =>
    {
        size = 1 + size % 14;
        Mat[] a = Lanes(() => random.Gaussian(rows, size)), addend = Lanes(() => random.Symmetric(size));
        var weights = random.Symmetric(rows);
        Mat[] b = [.. a.Select(x => weights * x)];

        var found = Compute(size, size, into => Product.Symmetric(Pack(a), Pack(b), new(2, 3, Pack(addend), 4), into));

        Assert.All(found, (sum, lane) =>
            Check.Close(2 * a[lane].Transpose() * b[lane] + 3 * addend[lane] + 4 * Check.Identity(size), sum));
    });

    [Theory]
    [InlineData(30.0, 1e-12)]
    [InlineData(1e6, 1e-9)]
    public void Square_roots_match(double greatest, double tolerance)
    {
        var random = new Random(1);
        var vectors = Lanes(() => random.Orthonormal(9, 9));
        double Value(int lane, int j) => greatest * Math.Pow(0.3, j) * lane;
        Mat[] n = [.. vectors.Select((v, lane) => v.WithEigenvalues(j => Value(lane, j)))];

        var roots = Compute(9, 9, into =>
            Assert.True(new BatchRoots(new Workspace(), 9).TryOfIdentityPlus(Pack(n), null, into)));

        Assert.All(roots, (root, lane) =>
            Check.Close(vectors[lane].WithEigenvalues(j => 1 / Math.Sqrt(1 + Value(lane, j))), root, tolerance));
    }

    [Fact]
    public void Square_roots_are_declined_if_one_lane_is_ill_conditioned()
    {
        var n = new Batch(9, 9) { [0, 0, 5] = 1e9 };
        Assert.False(new BatchRoots(new Workspace(), 9).TryOfIdentityPlus(n, new Batch(9, 9), new Batch(9, 9)));
    }

    /// <summary>A heavy diagonal crowds the eigenvalues around the cut, as strong model error does.</summary>
    [Theory]
    [InlineData(1e-3)]
    [InlineData(100.0)]
    public void Leading_components_match(double diagonal) => Check.AtEverySize((size, second, _, random) =>
    {
        var count = 1 + second % Math.Min(size, 14);
        if (!BatchComponents.Fits(size, count))
            return;
        var z = Lanes(() => random.Gaussian(size, count));
        var c = Lanes(() => Mat.Build.Dense(size, 1, (_, _) => diagonal * random.NextDouble()));

        var components = Compute(
            size, count, into => new BatchComponents(new Workspace(), size, count).Find(Pack(z), Pack(c), into));

        Assert.All(components, (found, lane) =>
        {
            var eigen = (z[lane].TransposeAndMultiply(z[lane]) + Mat.Build.DenseOfDiagonalVector(c[lane].Column(0)))
                .Evd(MathNet.Numerics.LinearAlgebra.Symmetricity.Symmetric);
            var leading = eigen.EigenVectors.WithEigenvalues(j => j < size - count ? 0 : eigen.EigenValues[j].Real);
            Check.Close(leading, found.TransposeAndMultiply(found), 1e-5);
        });
    });

    [Fact]
    public void Procrustes_finds_the_polar_factor_and_reports_a_singular_lane()
    {
        var random = new Random(1);
        var rotations = Lanes(() => random.Orthonormal(6, 6));
        var targets = rotations
            .Select((r, lane) => random.Orthonormal(6, 6).WithEigenvalues(j => Math.Pow(1 + lane, -j)) * r).ToArray();
        bool TryFind(Batch into) => new BatchProcrustes(new Workspace(), 6)
            .TryFindRotation(Pack(Lanes(() => Check.Identity(6))), Pack(targets), into);

        var found = Compute(6, 6, into => Assert.True(TryFind(into)));

        Assert.All(found, (transposed, lane) => Check.Close(rotations[lane], transposed.Transpose(), 1e-9));
        targets[3].ClearColumn(0);
        Assert.False(TryFind(new Batch(6, 6)));
    }

    [Fact]
    public void A_batch_is_refused_at_another_vector_width_than_its_own()
    {
        Simd.Bits = 128;
        var narrow = new Batch(2, 2);
        Simd.Bits = 256;
        var error = Record.Exception(() => narrow.AddToDiagonal(1));
        Simd.Bits = 0;
        Assert.IsType<ArgumentException>(error);
    }

    private static Mat[] Lanes(Func<Mat> make) => [.. Enumerable.Range(0, Batch.Lanes).Select(_ => make())];

    private static Batch Pack(Mat[] lanes)
    {
        var batch = new Batch(lanes[0].RowCount, lanes[0].ColumnCount);
        foreach (var (lane, matrix) in lanes.Index())
            batch.SetLane(lane, matrix.ToMatrix());
        return batch;
    }

    private static Mat[] Compute(int height, int width, Action<Batch> compute) =>
    [
        .. Check.AtEveryWidth(Batch.Lanes, height * width, into =>
        {
            var batch = new Batch(height, width);
            compute(batch);
            for (var lane = 0; lane < Batch.Lanes; lane++)
                batch.CopyLaneTo(lane, into.Row(lane));
        }).EnumerateRows().Select(lane => Mat.Build.DenseOfRowMajor(height, width, lane)),
    ];
}
