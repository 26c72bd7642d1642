using System.Text.Json;
using System.Text.Json.Serialization;

namespace EnSweep.Cluster.Wire;

/// <summary>Writes a run as the text that the ledger stores, which leaves its matrices out.</summary>
internal sealed class RunSpecConverter : JsonConverter<RunSpec>
{
    public override void Write(Utf8JsonWriter writer, RunSpec value, JsonSerializerOptions options) =>
        writer.WriteRawValue(value.Encode());

    public override RunSpec Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        using var document = JsonDocument.ParseValue(ref reader);
        return RunSpec.Decode(document.RootElement.GetRawText());
    }
}
