using EnSweep.Experiments.Observing;

namespace EnSweep.Experiments.Scoring;

/// <summary>The analysis RMSE over a part G of the state: the time mean of √((1/|G|) Σ_G (xᵢ − truthᵢ)²).</summary>
internal static class GroupScores
{
    public const string Prefix = "rmse_";

    public static Score Observed { get; } = ByObservation("observed", isObserved: true);

    public static Score Unobserved { get; } = ByObservation("unobserved", isObserved: false);

    public static Score Of(ScoreGroup group) => new(Prefix + group.Name, $"Mean RMSE of {group.Name}")
    {
        Prepare = setup =>
        {
            var sites = SitesOf(group, setup.Fields);
            return (analysis, terms) =>
            {
                var squares = 0.0;
                foreach (var site in sites)
                    squares += analysis.Errors[site] * analysis.Errors[site];
                terms.Add(Math.Sqrt(squares / sites.Length));
            };
        },
        IsInStateUnits = true,
    };

    /// <exception cref="ArgumentException">The group names what the state lacks.</exception>
    public static int[] SitesOf(ScoreGroup group, IReadOnlyList<StateField> fields)
    {
        try
        {
            return SiteList.Resolve(group.Sites, fields);
        }
        catch (ArgumentException e)
        {
            throw new ArgumentException($"in the group '{group.Name}', {e.Message}", e);
        }
    }

    /// <summary>Each cycle divides the variables by its own observations. A part that is empty adds no term.</summary>
    private static Score ByObservation(string word, bool isObserved) =>
        new(Prefix + word, $"Mean RMSE where {word}")
        {
            Prepare = setup =>
            {
                var observed = new bool[setup.System.Model.Size];
                return (analysis, terms) =>
                {
                    Array.Clear(observed);
                    if (!analysis.Innovations.TryMarkObserved(observed))
                        return;
                    double squares = 0, count = 0;
                    for (var i = 0; i < analysis.Errors.Length; i++)
                    {
                        if (observed[i] != isObserved)
                            continue;
                        squares += analysis.Errors[i] * analysis.Errors[i];
                        count++;
                    }

                    if (count > 0)
                        terms.Add(Math.Sqrt(squares / count));
                };
            },
            IsInStateUnits = true,
        };
}
