namespace EnSweep.Filters;

/// <summary>A symmetric positive semi-definite matrix. It never changes, so filters and threads may share it.</summary>
public sealed class Covariance
{
    /// <summary>The relative asymmetry or negativity that rounding to six digits can explain.</summary>
    private const double Rounding = 2e-6;

    private readonly Matrix? _dense;

    /// <summary>The principal components F, with FFᵀ = this and the weakest first. Null if this is diagonal.</summary>
    private readonly Matrix? _components;

    private readonly Vector _deviations;

    /// <summary>The <see cref="CovarianceRoot"/>, found when first needed.</summary>
    private Matrix? _root;

    private Covariance(Vector variances, Matrix? dense, Matrix? components, bool isPositiveDefinite)
    {
        Variances = variances;
        IsPositiveDefinite = isPositiveDefinite;
        _dense = dense;
        _components = components;
        _deviations = new Vector(Size);
        for (var i = 0; i < Size; i++)
            _deviations[i] = Math.Sqrt(variances[i]);
        IsZero = !variances.Values.ContainsAnyExcept(0.0);
        IsIsotropic = dense is null && !variances.Values.ContainsAnyExcept(variances[0]);
    }

    /// <summary>The number of rows, and of columns.</summary>
    public int Size => Variances.Length;

    internal Vector Variances { get; }

    internal bool IsDiagonal => _dense is null;

    internal bool IsZero { get; }

    /// <summary>Whether it is a multiple of I.</summary>
    internal bool IsIsotropic { get; }

    internal bool IsPositiveDefinite { get; }

    /// <summary>One entry.</summary>
    public double this[int row, int column]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Size, nameof(row));
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)column, (uint)Size, nameof(column));
            return _dense is not null ? _dense[row, column] : row == column ? Variances[row] : 0;
        }
    }

    /// <summary>Independent errors of equal variance.</summary>
    public static Covariance ScaledIdentity(int size, double variance)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size);
        var variances = new double[size];
        Array.Fill(variances, variance);
        return Diagonal(variances);
    }

    /// <summary>Independent errors, each with its own variance.</summary>
    public static Covariance Diagonal(ReadOnlySpan<double> variances)
    {
        Require.That(!variances.IsEmpty, "A covariance needs at least one variance.");
        var diagonal = new Vector(variances.Length);
        for (var i = 0; i < variances.Length; i++)
        {
            diagonal[i] = variances[i] >= 0 && double.IsFinite(variances[i])
                ? variances[i]
                : throw new ArgumentException(
                    $"Variance {i + 1} is {variances[i]}, but a variance must be finite and not negative.");
        }
        return new Covariance(diagonal, null, null, !variances.Contains(0.0));
    }

    /// <summary>Checks and factorises a full matrix. Faults no larger than rounding to six digits are mended.</summary>
    /// <exception cref="ArgumentException">The matrix is not square, finite, symmetric and semi-definite.</exception>
    public static Covariance FromMatrix(double[,] matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        var dense = CovarianceChecks.Symmetrise(matrix, Rounding);
        if (CovarianceChecks.IsDiagonal(dense))
            return Diagonal(DiagonalOf(dense).Values);

        var (components, least, greatest) = PrincipalComponents.Of(dense);
        if (least < -Rounding * greatest)
        {
            throw new ArgumentException(
                $"The matrix is indefinite: it has the eigenvalue {least:G3}, as a matrix of correlations. " +
                "A covariance has none below zero.");
        }
        if (least < 0)
            return FromComponents(components);
        var isPositiveDefinite = new Cholesky(new Workspace(), dense.Rows).TryFactorise(dense);
        return new Covariance(DiagonalOf(dense), dense, components, isPositiveDefinite);
    }

    /// <summary>This covariance times a factor, without factorising it again.</summary>
    public Covariance Scale(double factor)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(Require.Finite(factor, nameof(factor)) + 0.0, nameof(factor));
        var variances = new Vector(Size);
        Elementwise.Scale(factor, Variances, variances);
        var diagonal = Diagonal(variances.Values);
        if (_dense is null || _components is null || diagonal.IsZero)
            return diagonal;
        Matrix dense = new(Size, Size), components = new(Size, Size);
        Elementwise.Scale(factor, _dense, dense);
        Elementwise.Scale(Math.Sqrt(factor), _components, components);
        return new Covariance(variances, dense, components, IsPositiveDefinite);
    }

    /// <summary>into = this × X.</summary>
    internal void Multiply(Matrix x, Matrix into)
    {
        if (_dense is null)
            Elementwise.ScaleRows(Variances, x, into);
        else
            Product.Multiply(_dense, x, into);
    }

    /// <summary>into = FᵀX, for an F with FFᵀ = this.</summary>
    internal void MultiplyByRoot(Matrix x, Matrix into)
    {
        if (_components is null)
            Elementwise.ScaleRows(_deviations, x, into);
        else
            Product.TransposeMultiply(_components, x, into);
    }

    /// <summary>into = Fξ: gives standard normal columns, or a standard normal vector, this covariance.</summary>
    /// <param name="white">The standard normal draw ξ.</param>
    /// <param name="into">The result.</param>
    /// <param name="inAnyUnits">Whether the same draw must give the same result in other units.</param>
    internal void Colour(Matrix white, Matrix into, bool inAnyUnits = false)
    {
        if (_components is null)
            Elementwise.ScaleRows(_deviations, white, into);
        else
            Product.Apply(inAnyUnits ? Root() : _components, white, into);
    }

    /// <summary>The square root F, with FFᵀ = this, whose rows simply scale when the units change.</summary>
    internal Matrix Root()
    {
        if (_root is { } known)
            return known;
        var root = new Matrix(Size, Size);
        if (_dense is not null)
            new CovarianceRoot(new Workspace(), Size).Find(_dense, root);
        for (var i = 0; i < Size && _dense is null; i++)
            root[i, i] = _deviations[i];
        return _root = root;
    }

    /// <summary>The covariance of the variables, each multiplied by its factor.</summary>
    internal Covariance Rescale(Vector factors)
    {
        if (_dense is null)
            return Diagonal([.. Enumerable.Range(0, Size).Select(i => factors[i] * Variances[i] * factors[i])]);
        var matrix = new double[Size, Size];
        for (var i = 0; i < Size; i++)
        {
            for (var j = 0; j < Size; j++)
                matrix[i, j] = factors[i] * factors[j] * _dense[i, j];
        }
        return FromMatrix(matrix);
    }

    internal void CopyTo(Matrix target)
    {
        target.Clear();
        _dense?.CopyTo(target);
        for (var i = 0; i < Size; i++)
            target[i, i] = Variances[i];
    }

    /// <summary>The leading principal components as columns, the weakest first. Ties go to later variables.</summary>
    internal Matrix LeadingComponents(int count)
    {
        var leading = new Matrix(Size, count);
        if (_components is not null)
        {
            _components.CopyBlockTo(leading, from: (0, Size - count));
            return leading;
        }
        foreach (var (column, variable) in ByVariance().Skip(Size - count).Index())
            leading[variable, column] = _deviations[variable];
        return leading;
    }

    /// <summary>The part of this covariance that its leading components span.</summary>
    internal Covariance Truncate(int rank)
    {
        if (rank >= Size)
            return this;
        if (IsDiagonal)
        {
            var variances = Variances.Values.ToArray();
            foreach (var variable in ByVariance().Take(Size - rank))
                variances[variable] = 0;
            return Diagonal(variances);
        }
        var components = new Matrix(Size, Size);
        LeadingComponents(rank).CopyBlockTo(components, to: (0, Size - rank));
        return FromComponents(components);
    }

    private static Covariance FromComponents(Matrix components)
    {
        Matrix transposed = new(components.Rows, components.Rows), dense = new(components.Rows, components.Rows);
        components.TransposeTo(transposed);
        Product.Multiply(components, transposed, dense);
        return new Covariance(DiagonalOf(dense), dense, components, isPositiveDefinite: false);
    }

    private static Vector DiagonalOf(Matrix matrix)
    {
        var diagonal = new Vector(matrix.Rows);
        for (var i = 0; i < matrix.Rows; i++)
            diagonal[i] = matrix[i, i];
        return diagonal;
    }

    private IEnumerable<int> ByVariance() => Enumerable.Range(0, Size).OrderBy(i => Variances[i]);
}
