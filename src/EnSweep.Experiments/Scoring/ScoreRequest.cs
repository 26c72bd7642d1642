using System.Collections.Concurrent;
using EnSweep.Experiments.Sweeps;
using EnSweep.Input.Yaml;

namespace EnSweep.Experiments.Scoring;

/// <summary>A named part of the state, such as <c>sea: 21-40</c>.</summary>
public sealed record ScoreGroup(string Name, string Sites, Place Place);

/// <summary>What a sweep asks for under <c>scores</c>. Its <see cref="Text"/> is part of each run's identity.</summary>
public sealed class ScoreRequest
{
    private static readonly ConcurrentDictionary<string, ScoreRequest> Parsed = [];

    public static ScoreRequest None { get; } = new();

    /// <summary>In the order of their names.</summary>
    public IReadOnlyList<ScoreGroup> Groups { get; init; } = [];

    public bool Observed { get; init; }

    /// <summary>In cycles, rising.</summary>
    public IReadOnlyList<int> Leads { get; init; } = [];

    public bool LogScore { get; init; }

    public bool Ranks { get; init; }

    /// <summary>Its one spelling as YAML, which must never change. Null if it asks for nothing.</summary>
    public string? Text => field ??= Entries().ToList() is [_, ..] entries ? $"{{{string.Join(", ", entries)}}}" : null;

    public IReadOnlyList<Score> Scores => field ??=
    [
        .. Groups.Select(GroupScores.Of),
        .. Observed ? (Score[])[GroupScores.Observed, GroupScores.Unobserved] : [],
        .. Leads.Select(LeadForecast.ScoreAt),
        .. LogScore ? (Score[])[Innovations.LogScore] : [],
    ];

    public static ScoreRequest Of(Settings run) => run[Catalog.Scores] is string text
        ? Parsed.GetOrAdd(text, static stored => ScoresReader.Read(YamlParser.Parse(stored, "stored run"), null))
        : None;

    private IEnumerable<string> Entries()
    {
        var groups = Groups.Select(group => $"{YamlSpelling.Of(group.Name)}: {YamlSpelling.Of(group.Sites)}");
        if (Groups.Count > 0)
            yield return $"groups: {{{string.Join(", ", groups)}}}";
        if (Observed)
            yield return "observed: true";
        if (Leads.Count > 0)
            yield return $"leads: [{string.Join(", ", Leads)}]";
        if (LogScore)
            yield return "log_score: true";
        if (Ranks)
            yield return "ranks: true";
    }
}
