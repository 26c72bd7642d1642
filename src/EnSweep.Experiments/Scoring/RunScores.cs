using System.Text.Json;
using System.Text.Json.Serialization;

namespace EnSweep.Experiments.Scoring;

/// <summary>The scores of a run, by name. A score that the run lacks is null, and none is ever NaN.</summary>
[JsonConverter(typeof(Converter))]
public sealed record RunScores
{
    /// <summary>The name of the standard error of <see cref="Rmse"/>, which is stored like a score.</summary>
    public const string RmseSeName = "rmse_se";

    /// <summary>One for each of <see cref="Names"/>, with NaN for null, so that a million runs fit in memory.</summary>
    private readonly double[] _values;

    /// <param name="valueOf">Gives the value of each of <see cref="Names"/>.</param>
    public RunScores(Func<string, double?> valueOf) =>
        _values = [.. Names.Select(name => valueOf(name) ?? double.NaN)];

    /// <summary>Of all that is stored.</summary>
    public static IReadOnlyList<string> Names => Indices.Keys;

    public double Rmse => _values[Indices[Score.Rmse.Name]];

    /// <summary>By batch means; null with too few cycles.</summary>
    public double? RmseSe => this[RmseSeName];

    private static OrderedDictionary<string, int> Indices { get; } = new(Score.All
        .Where(score => score != Score.CpuSeconds)
        .Select(score => score.Name)
        .Append(RmseSeName)
        .Select(KeyValuePair.Create));

    public double? this[string name] => _values[Indices[name]] is var value and not double.NaN ? value : null;

    public double? this[Score score] => this[score.Name];

    public bool Equals(RunScores? other) => other is not null && _values.SequenceEqual(other._values);

    public override int GetHashCode() => Rmse.GetHashCode();

    public override string ToString() => string.Join(", ", Names.Select(name => $"{name} = {this[name]}"));

    /// <summary>An object with the scores that are not null.</summary>
    internal sealed class Converter : JsonConverter<RunScores>
    {
        public override RunScores Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var scores = JsonElement.ParseValue(ref reader);
            return new(name => scores.TryGetProperty(name, out var value) ? value.GetDouble() : null);
        }

        public override void Write(Utf8JsonWriter writer, RunScores value, JsonSerializerOptions options)
        {
            writer.WriteStartObject();
            foreach (var name in Names)
            {
                if (value[name] is { } score)
                    writer.WriteNumber(name, score);
            }

            writer.WriteEndObject();
        }
    }
}
