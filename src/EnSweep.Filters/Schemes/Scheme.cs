namespace EnSweep.Filters;

/// <summary>
/// One method's cycle, from the ensemble at t₁ to the analysis at t₂, before inflation. A method that keeps more than
/// the ensemble between cycles changes that state only in <see cref="Commit"/>.
/// The notation throughout is that of Sakov, Haussaire and Bocquet (2018), "the paper":
///   x, A   an ensemble's mean and anomalies, with P = AAᵀ; M and H are the model and the observation operator
///   d      the innovation y − H(x); Q and R are the covariances of model error and observation error
///   w, D   the estimate in ensemble space, which stands for the state x + Aw, and its covariance
/// </summary>
/// <param name="problem">The system and the settings.</param>
/// <param name="propagatedMembers">The number of members in the forecast.</param>
/// <param name="analysisMembers">The columns of the analysis anomalies plus one; m unless given.</param>
internal abstract class Scheme(Problem problem, int propagatedMembers, int? analysisMembers = null)
{
    private readonly Problem _problem = problem;

    public Moments Analysis { get; } = problem.NewMoments(analysisMembers);

    public virtual Forecast Forecast { get; } = new(problem, propagatedMembers);

    /// <summary>The forecast whose innovation updates the estimates of Q and of inflation, if any.</summary>
    public virtual Forecast? ForecastForEstimate => Forecast;

    /// <summary>The anomalies that the last analysis began from, if the method adds model error to them.</summary>
    public virtual Matrix? PriorAnomalies => null;

    /// <summary>Whether each member of the analysis stems from the same member of the forecast.</summary>
    public virtual bool KeepsMembersPaired => true;

    public InflateAndRotate InflateAndRotate => field ??= new(_problem);

    /// <summary>The most cycles that its smoother looks back; 0 if it has none.</summary>
    public virtual int LongestLag => 0;

    /// <summary>The cycles between the last smoothed state and the last analysis.</summary>
    public virtual int Lag => LongestLag;

    /// <summary>Whether the last analysis still needs the usual inflation and rotation.</summary>
    public virtual bool NeedsInflateAndRotate => true;

    /// <summary>Whether the last cycle only stored its observations, for an analysis that is still to come.</summary>
    public virtual bool IsDeferred => false;

    /// <summary>The earlier ensemble from which the next cycle starts; null if that is the last analysis.</summary>
    public virtual Moments? WindowStart => null;

    /// <summary>The weights of the members; empty for a method whose members all count the same.</summary>
    public virtual ReadOnlySpan<double> Weights => [];

    /// <summary>A particle filter's effective sample size in the last analysis, before resampling.</summary>
    public virtual double? EffectiveSize => null;

    /// <summary>The share of the members' bounded values that the last cycle clipped after model error.</summary>
    public double ClippedAfterNoise { get; protected set; }

    /// <summary>Propagates the ensemble, which stays as it is, and fills <see cref="Forecast"/>.</summary>
    public abstract void RunForecast(Ensemble ensemble);

    /// <summary>Goes on from that forecast and fills <see cref="Analysis"/>, unless the cycle diverges.</summary>
    public abstract CycleOutcome RunAnalysis(ObservationVector y, ref RandomStream random);

    /// <summary>The mean and the variances of H in the prior that the last analysis assumed.</summary>
    public virtual void GetObservedPrior(Vector mean, Vector variances) =>
        ForecastForEstimate!.GetObserved(mean.Values, variances.Values);

    /// <summary>Ends a cycle that did not diverge: writes the new members, and updates the method's state.</summary>
    /// <param name="ensemble">The members at t₁, to be replaced.</param>
    /// <param name="inflation">The inflation, which the analysis does not include yet.</param>
    /// <param name="rotation">The rotation, if any, which the analysis already includes.</param>
    public virtual void Commit(Ensemble ensemble, double inflation, Matrix? rotation) =>
        Analysis.Write(ensemble, inflation);

    /// <summary>The smoothed mean x₁ᵃ + A₁ᵃu and anomalies A₁ᵃ(D₁:ₘ,₁:ₘ)^½ (the paper's §2), after a cycle.</summary>
    public virtual void Smooth(Moments into) => throw new NotSupportedException();

    /// <summary>The smoothed mean alone, which is cheaper.</summary>
    public virtual void SmoothMean(Vector into) => throw new NotSupportedException();

    /// <summary>Saves or restores what the method keeps between cycles.</summary>
    public virtual void SaveOrRestore(Archive archive)
    {
    }
}
