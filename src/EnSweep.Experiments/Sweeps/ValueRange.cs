using System.Globalization;
using static System.FormattableString;

namespace EnSweep.Experiments.Sweeps;

/// <summary>A range of values, each of which it gives as the text that a file would have.</summary>
internal abstract record ValueRange(int Count)
{
    public abstract string this[int index] { get; }

    public abstract string ToYaml();
}

/// <summary>Evenly spaced values, exact in decimal: 0.1 + 2 × 0.1 is 0.3. The step has a sign.</summary>
internal sealed record SteppedRange(decimal From, decimal Step, int Count) : ValueRange(Count)
{
    public override string this[int index] => Invariant($"{From + (index * Step)}");

    public override string ToYaml() => Invariant($"{{from: {From}, to: {this[Count - 1]}, step: {Step}}}");
}

/// <summary>
/// Values at equal differences, or at equal ratios. Those between the ends are rounded, so that they are short, and the
/// same on every machine and in every range that passes through them.
/// </summary>
internal sealed record CountedRange(decimal From, decimal To, int Count, bool IsLog, bool IsWhole) : ValueRange(Count)
{
    /// <summary>Neighbours with a smaller relative difference than this need more than six digits.</summary>
    private const double Close = 1e-4;

    public override string this[int index]
    {
        get
        {
            if (index == 0 || index == Count - 1)
                return Invariant($"{(index == 0 ? From : To)}");
            var value = Exact(index);
            var format = IsWhole ? "F0" : Math.Abs(Exact(index + 1) - value) < Close * Math.Abs(value) ? "G13" : "G6";
            return value.ToString(format, CultureInfo.InvariantCulture);
        }
    }

    public override string ToYaml() =>
        Invariant($"{{from: {From}, to: {To}, count: {Count}{(IsLog ? ", log: true" : "")}}}");

    private double Exact(int index) => IsLog
        ? (double)From * Math.Pow((double)To / (double)From, index / (Count - 1.0))
        : (double)(From + ((To - From) * index / (Count - 1)));
}
