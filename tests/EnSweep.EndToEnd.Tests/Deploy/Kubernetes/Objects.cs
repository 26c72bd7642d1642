using System.Text.Json.Nodes;

namespace EnSweep.EndToEnd.Tests.Deploy.Kubernetes;

/// <summary>Reads what the API server returns.</summary>
internal static class Objects
{
    /// <summary>The value at a path such as <c>spec.containers.0.image</c>, or null.</summary>
    public static string? At(this JsonNode node, string path) => path.Split('.')
        .Aggregate((JsonNode?)node, (at, step) => int.TryParse(step, out var index) ? at?[index] : at?[step])
        ?.ToString();

    public static string Name(this JsonNode node) => node.At("metadata.name")!;

    public static string Uid(this JsonNode node) => node.At("metadata.uid")!;
}
