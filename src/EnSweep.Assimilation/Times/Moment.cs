using System.Globalization;

namespace EnSweep.Assimilation;

/// <summary>A time that has been read. A year, such as 1958.2, is both a number and a date.</summary>
/// <param name="Number">A decimal, since a double does not hold nanoseconds since 1970.</param>
/// <param name="Date">In UTC. A time without a year falls in the year 1.</param>
internal sealed record Moment(decimal? Number, DateTime? Date)
{
    /// <summary>False for a time of day, or a day of no particular year.</summary>
    public bool HasYear { get; init; } = true;

    public static Moment OfYear(decimal year)
    {
        if (year is < 1 or >= 9999)
            return new Moment(year, null);
        var start = new DateTime((int)year, 1, 1);
        var seconds = (double)(year % 1) * (start.AddYears(1) - start).TotalSeconds;
        return new Moment(year, start.AddSeconds(Math.Round(seconds)));
    }

    /// <summary>The date in ISO 8601.</summary>
    public string? DateText => Date?.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);

    /// <summary>The time since another, in seconds for dates. Null if the two are not of one kind.</summary>
    public double? Since(Moment? earlier) =>
        (Date - earlier?.Date)?.TotalSeconds ?? (double?)(Number - earlier?.Number);

    public override string ToString() => Number?.ToString(CultureInfo.InvariantCulture) ?? DateText!;
}

/// <summary>Where in time an ensemble stands.</summary>
/// <param name="Time">The time of the last row, if that is known.</param>
/// <param name="Lead">The fraction of a step by which that time is ahead of the model, which takes whole steps.</param>
internal sealed record EnsembleTime(Moment? Time = null, double Lead = 0);
