namespace EnSweep.Results.Claims;

/// <summary>
/// A measured number. Errors add as if independent, which overstates them, since all methods face the same truth.
/// </summary>
/// <param name="Value">An RMSE is infinite where every run diverged.</param>
/// <param name="Error">Its standard error.</param>
/// <param name="Doubt">What keeps the number from deciding; <see cref="Verdict.Holds"/> if nothing does.</param>
internal readonly record struct Estimate(double Value, double Error, Verdict Doubt = Verdict.Holds)
{
    private const double StandardErrors = 2;

    public static Estimate operator +(Estimate a, Estimate b) =>
        new(a.Value + b.Value, double.Hypot(a.Error, b.Error), Graver(a, b));

    public static Estimate operator -(Estimate a, Estimate b) => a + (b with { Value = -b.Value });

    public static Estimate Mean(IReadOnlyList<Estimate> terms)
    {
        var sum = terms.Aggregate((a, b) => a + b);
        return sum with { Value = sum.Value / terms.Count, Error = sum.Error / terms.Count };
    }

    /// <summary>The share by which this RMSE lies below the rival's: all of it if only the rival diverged.</summary>
    public Estimate LeadOver(Estimate rival)
    {
        var ratio = Value / rival.Value;
        var error = double.IsNormal(ratio) ? ratio * double.Hypot(Error / Value, rival.Error / rival.Value) : 0;
        return new Estimate(1 - ratio, error, Graver(this, rival));
    }

    /// <summary>Whether the number lies between the bounds, or outside them, by more than its error.</summary>
    public Verdict Within(double low, double high) =>
        Doubt != Verdict.Holds ? Doubt
        : Margin(low, high) > StandardErrors * Error ? Verdict.Holds
        : Margin(low, high) < -StandardErrors * Error ? Verdict.DoesNotHold
        : Verdict.TooFewCycles;

    /// <summary>The distance to the nearer bound; negative outside. Two diverged methods meet no criterion.</summary>
    public double Margin(double low, double high) =>
        double.IsNaN(Value) ? double.NegativeInfinity
        : double.IsInfinity(Value) && (Value == low || Value == high) ? double.PositiveInfinity
        : Math.Min(Value - low, high - Value);

    private static Verdict Graver(Estimate a, Estimate b) => a.Doubt > b.Doubt ? a.Doubt : b.Doubt;
}
