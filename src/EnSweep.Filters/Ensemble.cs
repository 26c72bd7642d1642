namespace EnSweep.Filters;

/// <summary>A set of model states: a matrix with a row for each variable and a column for each member.</summary>
public sealed class Ensemble
{
    /// <summary>Creates an ensemble of zeros.</summary>
    public Ensemble(int variables, int members)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(variables);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(members);
        Values = new Matrix(variables, members);
    }

    internal Ensemble(Matrix values) => Values = values;

    /// <summary>The number of variables, n.</summary>
    public int Variables => Values.Rows;

    /// <summary>The number of members, m.</summary>
    public int Members => Values.Columns;

    internal Matrix Values { get; }

    /// <summary>One variable of one member.</summary>
    public double this[int variable, int member]
    {
        get => Row(variable)[member];
        set => Row(variable)[member] = value;
    }

    /// <summary>One variable of every member. Writing to the span changes the ensemble.</summary>
    public Span<double> Row(int variable)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)variable, (uint)Variables, nameof(variable));
        return Values.Row(variable);
    }

    /// <summary>Writes each variable's mean over the members.</summary>
    public void GetMean(Span<double> mean)
    {
        Require.Length(mean.Length, Variables, nameof(mean));
        Centring.Mean(Values, mean);
    }

    /// <summary>Writes each variable's standard deviation over the members, with m − 1 as the divisor.</summary>
    public void GetSpread(Span<double> spread)
    {
        Require.Length(spread.Length, Variables, nameof(spread));
        Centring.Mean(Values, spread);
        for (var i = 0; i < Variables; i++)
        {
            var squares = 0.0;
            foreach (var value in Row(i))
                squares += (value - spread[i]) * (value - spread[i]);
            spread[i] = Math.Sqrt(squares / Math.Max(1, Members - 1));
        }
    }
}
