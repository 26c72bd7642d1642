using EnSweep.Experiments.Observing;

namespace EnSweep.Experiments.Parameters;

// The parameters of the observing network and of its errors. docs/networks.md explains them.
public static partial class Catalog
{
    public static readonly TruthParameter<string> ObsErrors =
        new(47, "obs_errors", ErrorNames.Texts, ErrorNames.Gaussian)
        {
            Title = "Distribution of the observation error",
            Meaning = "gaussian, laplace, or student-N; the variance stays r",
        };
}
