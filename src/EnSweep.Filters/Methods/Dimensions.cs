namespace EnSweep.Filters;

/// <summary>The sizes that decide a filter's time and memory. They are doubles, so that none can overflow.</summary>
/// <param name="N">Variables.</param>
/// <param name="M">Members.</param>
/// <param name="P">Observations.</param>
/// <param name="Steps">Model steps in a cycle.</param>
/// <param name="Options">The method's settings.</param>
internal sealed record Dimensions(double N, double M, double P, double Steps, FilterOptions Options)
{
    /// <summary>Whether Q or R has entries off the diagonal.</summary>
    public bool IsDense { get; init; }

    /// <summary>Whether H is anything but a selection of variables.</summary>
    public bool IsNonlinear { get; init; }

    /// <summary>Nanoseconds to advance one variable of one member by a step. The default is Lorenz-96's.</summary>
    public double StepCost { get; init; } = Lorenz96.Kind.Cost;

    /// <summary>The iterations to expect in a cycle.</summary>
    public double Iterations => Math.Min(Options.MaxIterations, 2.7 + 0.6 * Steps);

    /// <summary>Nanoseconds to propagate the members for a cycle.</summary>
    public double ForecastCost => StepCost * N * M * Steps;

    /// <summary>The sites in a local domain on a ring.</summary>
    public double DomainSize => Math.Min(Rows, 4 * Options.Localization + 8);

    /// <summary>The rows of a tall matrix, with padding.</summary>
    public double Rows => Math.Max(N, P) + 8;

    /// <summary>The columns of an ensemble, with padding.</summary>
    public double Columns => M + 8;

    /// <summary>How many doubles every ensemble Kalman filter holds.</summary>
    public double EnsembleMemory =>
        20 * Rows * Columns + 50 * Columns * Columns + 60 * Rows + (IsDense ? 16 * Rows * Rows : 0);

    /// <summary>How many doubles it takes to list each site's neighbours on a ring.</summary>
    public double NeighbourhoodMemory => Rows * (8 * DomainSize + 300);

    /// <summary>How many doubles the relaxation and the adaptive inflation hold.</summary>
    public double InflationMemory => (Options.Relaxes ? 3 * Rows * Columns + 10 * Columns * Columns : 0)
        + (Options.AdaptsInflation ? 3 * Rows * Columns + (Options.Kind.IsLocal ? NeighbourhoodMemory : 0) : 0);

    /// <summary>The reason to refuse a method with n × n matrices, or null if n and p are within its limit.</summary>
    public string? RefusalAbove(int variables) => Math.Max(N, P) <= variables ? null
        : $"{Options.Kind.Name} works with n × n matrices, so it is limited to {variables:N0} variables and "
            + $"observations, and there are {Math.Max(N, P):N0}. Use an ensemble method, such as letkf.";

    /// <summary>Nanoseconds for an analysis in ensemble space, as fitted to timings on one machine.</summary>
    public double AnalysisCost(double observations) => 0.14 * M * M * M + 0.3 * observations * M * M;
}
