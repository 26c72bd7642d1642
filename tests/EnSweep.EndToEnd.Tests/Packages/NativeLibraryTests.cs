using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Packages;

public sealed partial class NativeLibraryTests
{
    /// <summary>The newest symbol versions of RHEL 8: glibc 2.28, and the libraries of GCC 8.</summary>
    private static readonly Dictionary<string, Version> Rhel8 = new()
    {
        ["GLIBC"] = new(2, 28),
        ["GLIBCXX"] = new(3, 4, 25),
        ["CXXABI"] = new(1, 3, 11),
        ["GCC"] = new(7, 0, 0),
    };

    [Theory]
    [InlineData("linux-x64")]
    [InlineData("linux-arm64")]
    public void No_library_that_the_tool_carries_needs_more_than_RHEL_8_has(string platform)
    {
        var readelf = Machine.Require("readelf");
        var libraries = LibrariesFor(platform);

        Assert.Superset(
            new HashSet<string?> { "libe_sqlite3.so", "libduckdb.so", "libSkiaSharp.so" },
            libraries.Select(Path.GetFileName).ToHashSet());
        Assert.All(libraries, library =>
        {
            var needs = Need().Matches(Tool.Run(readelf, "--version-info", library).Split("Version needs")[1]);
            Assert.NotEmpty(needs);
            Assert.All(needs, need => Assert.True(
                Version.Parse(need.Groups[2].Value) <= Rhel8[need.Groups[1].Value], $"{library}: {need}"));
        });
    }

    /// <summary>As NuGet resolved them for the command, wherever it keeps them.</summary>
    private static List<string> LibrariesFor(string platform)
    {
        var assets = JsonNode.Parse(File.ReadAllText($"{Machine.Repository}/src/EnSweep.Cli/obj/project.assets.json"))!;
        return
        [
            .. from package in assets["targets"]!.AsObject().First().Value!.AsObject()
               from file in package.Value!["runtimeTargets"]?.AsObject() ?? []
               where (string?)file.Value!["rid"] == platform && file.Key.EndsWith(".so", StringComparison.Ordinal)
               select assets["packageFolders"]!.AsObject()
                   .Select(cache => Path.Combine(cache.Key, package.Key.ToLowerInvariant(), file.Key))
                   .First(File.Exists),
        ];
    }

    [GeneratedRegex(@"Name: ([A-Z]+)_(\d[\d.]+)")]
    private static partial Regex Need();
}
