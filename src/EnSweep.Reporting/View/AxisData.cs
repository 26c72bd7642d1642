using EnSweep.Reporting.Figures;

namespace EnSweep.Reporting.View;

/// <summary>A parameter, its values in order, and where they lie on the horizontal axis of a plot.</summary>
internal sealed record AxisData(string Name, string Title, IEnumerable<string> Values)
{
    /// <summary>Null for the sides of a heat map, whose tiles are evenly spaced.</summary>
    public ScaleData? Scale { get; init; }

    public IEnumerable<double>? Positions { get; init; }

    /// <summary>The value that no line joins to the next, if there is one.</summary>
    public string? Apart { get; init; }

    public static AxisData Of(Parameter key, IEnumerable<object?> inOrder)
    {
        var values = inOrder.OfType<object>().Distinct().ToList();
        var axis = HorizontalAxis.For(key, values);
        return new(key.Name, key.Title, values.Select(Domain.Format))
        {
            Scale = ScaleData.Of(axis.Scale),
            Positions = values.Select(axis.PositionOf),
            Apart = SideBySide.Text(values.Find(axis.StandsApart)),
        };
    }
}

/// <summary>A <see cref="Scale"/> with those of its ticks that have a label.</summary>
internal sealed record ScaleData(double Low, double High, bool IsLog, IEnumerable<TickData> Ticks)
{
    public static ScaleData Of(Scale scale) => new(
        scale.Low,
        scale.High,
        scale.IsLog,
        scale.Ticks.Where(tick => tick.IsMajor).Select(tick => new TickData(tick.Position, tick.Label)));
}

internal sealed record TickData(double Position, string Label);
