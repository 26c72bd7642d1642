using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Serialization;
using EnSweep.Experiments.Runs;
using EnSweep.Input;

namespace EnSweep.Cluster.Wire;

/// <summary>
/// A run as <c>{"settings": …, "noise": […]}</c>: the text that the ledger stores, and its matrices.
/// </summary>
internal sealed class RunSpecConverter : JsonConverter<RunSpec>
{
    private const int MatricesKept = 4;

    // A matrix keeps its factorisation, so runs that bring the same one should share it.
    private static readonly ConcurrentDictionary<string, NoiseMatrix> Recent = new();

    public override void Write(Utf8JsonWriter writer, RunSpec value, JsonSerializerOptions options)
    {
        writer.WriteStartObject();
        writer.WritePropertyName("settings");
        writer.WriteRawValue(value.Encode());
        writer.WriteStartArray("noise");
        foreach (var matrix in value.Matrices)
            writer.WriteBase64StringValue(matrix.ToBytes());
        writer.WriteEndArray();
        writer.WriteEndObject();
    }

    public override RunSpec Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        using var document = JsonDocument.ParseValue(ref reader);
        var fields = document.RootElement;
        var noise = fields.GetProperty("noise").EnumerateArray().Select(numbers => Shared(numbers.GetBytesFromBase64()));
        return RunSpec.Decode(fields.GetProperty("settings").GetRawText(), [.. noise]);
    }

    private static NoiseMatrix Shared(byte[] numbers)
    {
        if (Recent.Count > MatricesKept)
            Recent.Clear();
        var matrix = NoiseMatrix.FromBytes(numbers);
        return Recent.GetOrAdd(matrix.Hash, matrix);
    }
}
