using static EnSweep.Experiments.Parameters.Keywords;

namespace EnSweep.Reporting.Claims;

/// <summary>
/// What Sakov, Haussaire and Bocquet (2018) state, each with its test. The criteria turn its words into numbers:
/// do not adjust them to a result.
/// </summary>
internal static class PaperClaims
{
    private const string EnkfRand = "enkf-rand", EnkfDet = "enkf-det", IenkfRand = "ienkf-rand", IenkfDet = "ienkf-det";
    private const string IenkfQ = "ienkf-q", LocalIenkfQ = "local-ienkf-q";

    /// <summary>The largest lead that counts as "similar".</summary>
    private const double Similar = 0.10;

    /// <summary>The largest lead that counts as "the same", "no advantage" or "no significant difference".</summary>
    private const double Same = 0.03;

    /// <summary>The RMSE of an analysis that just copies the observations.</summary>
    private const double ObservationsAlone = 0.994;

    private static readonly int[] Ts = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
    private static readonly int[] VariantTs = [1, 5, 10];
    private static readonly int[] Ms = [15, 17, 20, 25, 30, 35, 41];
    private static readonly double[] Qs = [1e-4, 2e-4, 5e-4, 1e-3, 2e-3, 5e-3, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5];
    private static readonly string[] Enkfs = [EnkfRand, EnkfDet];
    private static readonly string[] Baselines = [IenkfRand, IenkfDet];
    private static readonly string[] Iterative = [.. Baselines, IenkfQ];
    private static readonly string[] Rivals = [.. Enkfs, .. Baselines];

    public static IReadOnlyList<Claim> All { get; } =
    [
        .. Nonlinearity(), .. WeaklyNonlinear(), .. StronglyNonlinear(), .. EnsembleSize("Figure 5", t: 1),
        .. EnsembleSize("Figure 6", t: 10), .. Localisation(), .. Unplotted(),
    ];

    private static Claim[] Nonlinearity() =>
    [
        new("Figure 1", "From T = 3, the iterative methods beat the EnKF.",
            "Each of the three leads both EnKFs at T = 3 to 10.",
            e => from t in Ts where t >= 3 from method in Iterative from enkf in Enkfs
                 select e.Beats(new(method, t), new(enkf, t))),
        new("Figure 1", "IEnKF-Q beats IEnKF-Rand and IEnKF-Det at every T.", "It leads both at T = 1 to 10.",
            e => from t in Ts from rival in Baselines select e.Beats(new(IenkfQ, t), new(rival, t))),
        new("Figure 2", "With correlated model error too, IEnKF-Q beats IEnKF-Rand and IEnKF-Det at every T.",
            "It leads both at T = 1 to 10.",
            e => from t in Ts from rival in Baselines select e.Beats(Correlated(IenkfQ, t), Correlated(rival, t))),
        new("Figures 1, 2", "The lead of IEnKF-Q is larger in Figure 2.",
            "Its mean lead over T = 1 to 10 is larger there, against IEnKF-Rand and against IEnKF-Det.",
            e => Baselines.Select(rival => e.Exceeds(
                $"Figure 2 against Figure 1, over {new PaperCell(rival).MethodName}",
                Estimate.Mean([.. Ts.Select(t => e.Lead(Correlated(IenkfQ, t), Correlated(rival, t)))]),
                Estimate.Mean([.. Ts.Select(t => e.Lead(new(IenkfQ, t), new(rival, t)))])))),
    ];

    private static Claim[] WeaklyNonlinear() =>
    [
        new("Figure 3", "At T = 1, all methods are alike below q = 0.003.",
            "IEnKF-Q is within 10% of each of the other four at q = 0.0001 to 0.002.",
            e => from q in Qs where q < 0.003 from rival in Rivals
                 select e.Alike(new(IenkfQ, 1, q), new(rival, 1, q), Similar)),
        new("Figure 3", "At T = 1, IEnKF-Q leads above q = 0.003.", "It leads the other four at q = 0.005 to 0.5.",
            e => from q in Qs where q > 0.003 from rival in Rivals select e.Beats(new(IenkfQ, 1, q), new(rival, 1, q))),
        new("Figure 3", "At T = 1, IEnKF-Rand beats EnKF-Rand from q = 0.05.", "It leads at q = 0.05 to 0.5.",
            e => from q in Qs where q >= 0.05 select e.Beats(new(IenkfRand, 1, q), new(EnkfRand, 1, q))),
        new("Figure 3", "At T = 1, IEnKF-Det beats EnKF-Det from q = 0.05.", "It leads at q = 0.05 to 0.5.",
            e => from q in Qs where q >= 0.05 select e.Beats(new(IenkfDet, 1, q), new(EnkfDet, 1, q))),
        new("Figure 3", "At T = 1 and m = 41, IEnKF-Q and IEnKF-Det are alike, but for a marginal lead from q = 0.1.",
            "They are within 3% up to q = 0.05, and within 10% from q = 0.1.",
            e => from q in Qs select e.Alike(new(IenkfQ, 1, q, 41), new(IenkfDet, 1, q, 41), q < 0.1 ? Same : Similar)),
    ];

    private static Claim[] StronglyNonlinear() =>
    [
        new("Figure 4", "At T = 10, the EnKFs cannot constrain the model.",
            "At every q, both diverge or do worse than the 0.994 of the observations alone.",
            e => from q in Qs from enkf in Enkfs
                 select e.RmseWithin(new(enkf, 10, q), ObservationsAlone, double.PositiveInfinity)),
        new("Figure 4", "At T = 10, IEnKF-Rand and IEnKF-Det keep up with IEnKF-Q to q = 0.002.",
            "IEnKF-Q is within 10% of both at q = 0.0001 to 0.002, with m = 20.",
            e => from q in Qs where q <= 0.002 from rival in Baselines
                 select e.Alike(new(IenkfQ, 10, q), new(rival, 10, q), Similar)),
        new("Figure 4", "At T = 10 and m = 41, IEnKF-Det keeps up with IEnKF-Q to q = 0.01.",
            "They are within 10% at q = 0.0001 to 0.01.",
            e => from q in Qs where q <= 0.01
                 select e.Alike(new(IenkfQ, 10, q, 41), new(IenkfDet, 10, q, 41), Similar)),
        new("Figure 4", "At T = 10, IEnKF-Rand and IEnKF-Det fall behind at larger q.",
            "IEnKF-Q leads both at q = 0.005 to 0.5, with m = 20.",
            e => from q in Qs where q > 0.002 from rival in Baselines
                 select e.Beats(new(IenkfQ, 10, q), new(rival, 10, q))),
        new("Figure 4", "At T = 10 and large q, IEnKF-Rand and IEnKF-Det cannot finish 100,000 cycles.",
            "At q = 0.5, every run of both diverges with m = 20, and of IEnKF-Det with m = 41.",
            e => Baselines.Select(method => new PaperCell(method, 10, 0.5)).Append(new(IenkfDet, 10, 0.5, 41))
                .Select(e.CannotFinish)),
        new("Figure 4", "At T = 10 and q = 0.5, IEnKF-Q has an RMSE of about 0.94, with m = 20 as with m = 41.",
            "Both lie between 0.92 and 0.96.",
            e => LargestError().Select(setup => e.RmseWithin(setup, 0.92, 0.96))),
        new("Figure 4", "At T = 10 and q = 0.5, IEnKF-Q still beats the observations alone.",
            "With m = 20 and 41, its RMSE is below 0.994.",
            e => LargestError().Select(setup => e.RmseWithin(setup, 0, ObservationsAlone))),
    ];

    private static Claim[] EnsembleSize(string figure, int t) =>
    [
        new(figure, $"At T = {t}, IEnKF-Q beats the other methods with small ensembles.",
            "It leads the other four at m = 15, 17 and 20.",
            e => from m in Ms where m <= 20 from rival in Rivals
                 select e.Beats(new(IenkfQ, t, M: m), new(rival, t, M: m))),
        new(figure, $"At T = {t}, the lead of IEnKF-Q shrinks as m grows, until IEnKF-Det is alike.",
            "Its lead over IEnKF-Det falls from m = 20 to 30 and from 30 to 41, where they are within 10%.",
            e =>
            [
                LeadFalls(e, t, from: 20, to: 30),
                LeadFalls(e, t, from: 30, to: 41),
                e.Alike(new(IenkfQ, t, M: 41), new(IenkfDet, t, M: 41), Similar),
            ]),
    ];

    private static Claim[] Localisation() =>
    [
        new("Figure 7", "The local filter with 10 members lies between the global ones with 20 and 41.",
            "It leads m = 20 and trails m = 41 at T = 1 to 10.",
            e => Ts.SelectMany(t => LocalIsBetween(e, t, 0.01))),
        new("Figure 8", "At T = 1, the local filter lies between the global ones, except at very weak model error.",
            "It leads m = 20 and trails m = 41 at q = 0.001 to 0.5.",
            e => Qs.Where(q => q >= 0.001).SelectMany(q => LocalIsBetween(e, 1, q))),
    ];

    private static Claim[] Unplotted() =>
    [
        new("Section 4", "The three transforms give the same results.",
            "The variants joint and root-block are within 3% of transform at T = 1, 5 and 10.",
            e => from t in VariantTs from variant in (string[])["joint", "root-block"]
                 select e.Alike(new PaperCell(IenkfQ, t).With(Catalog.Variant, variant), new(IenkfQ, t), Same)),
        new("Section 5", "R + HQHᵀ in place of R makes no significant difference to IEnKF-Rand and IEnKF-Det.",
            "With r_correction, each is within 3% of itself without, at T = 1, 5 and 10.",
            e => from t in VariantTs from method in Baselines
                 select e.Alike(new PaperCell(method, t).With(Catalog.RCorrection, true), new(method, t), Same)),
        new("Section 5.3",
            "With model error confined to the ensemble's span, IEnKF-Q degrades but still beats IEnKF-Det.",
            "With mq = ensemble, it trails IEnKF-Q and leads IEnKF-Det at T = 1, 5 and 10.",
            e => VariantTs.SelectMany(t =>
                Between(
                    e, new(IenkfQ, t), new PaperCell(IenkfQ, t).With(Catalog.Mq, EnsembleSpace), new(IenkfDet, t)))),
    ];

    private static PaperCell Correlated(string method, int t) =>
        new PaperCell(method, t, 0.05, 30).With(Catalog.Noise, RaanesNoise);

    private static PaperCell[] LargestError() => [new(IenkfQ, 10, 0.5, 20), new(IenkfQ, 10, 0.5, 41)];

    private static Finding LeadFalls(Evidence e, int t, int from, int to) => e.Exceeds(
        $"m = {from} against m = {to}, over IEnKF-Det",
        e.Lead(new(IenkfQ, t, M: from), new(IenkfDet, t, M: from)),
        e.Lead(new(IenkfQ, t, M: to), new(IenkfDet, t, M: to)));

    private static Finding[] LocalIsBetween(Evidence e, int t, double q) =>
        Between(e, new(IenkfQ, t, q, 41), new(LocalIenkfQ, t, q, 10), new(IenkfQ, t, q, 20));

    private static Finding[] Between(Evidence e, PaperCell best, PaperCell middle, PaperCell worst) =>
        [e.Beats(best, middle), e.Beats(middle, worst)];
}
