using EnSweep.Experiments.Twin;

namespace EnSweep.Experiments.Scoring;

/// <summary>
/// A copy of an analysis that runs on beside the truth, without observations or model error. It starts again at the
/// first analysis after its longest lead, so all the leads together cost one more forecast a cycle.
/// </summary>
internal sealed class LeadForecast(TwinSetup setup, Ensemble analysis, StateScales scales)
{
    public const string Prefix = "rmse_lead_";

    /// <summary>The error of a forecast that blew up. It loses every comparison, and its square is finite.</summary>
    private const double BlownUp = 1e100;

    private readonly int[] _leads = [.. setup.Request.Leads];
    private readonly bool _hasMembers = setup.Options.Kind.Supports.HasFlag(SupportedOptions.Members);

    /// <summary>The error at each lead that was reached since the last analysis, or else NaN.</summary>
    private readonly double[] _errors = [.. setup.Request.Leads.Select(_ => double.NaN)];

    private int _cyclesLeft;

    /// <summary>A method without members forecasts its mean.</summary>
    private Ensemble Members => field ??= new(analysis.Variables, _hasMembers ? analysis.Members : 1);

    private double[] Weights => field ??= new double[Members.Members];

    public static Score ScoreAt(int lead) =>
        new($"{Prefix}{lead}", $"Mean RMSE, {lead} {(lead == 1 ? "cycle" : "cycles")} ahead")
        {
            OfAnalysis = (analysis, terms) => analysis.Leads!.AddErrorAt(lead, terms),
            IsInStateUnits = true,
        };

    /// <summary>Follows the truth through this cycle, which counts from 0.</summary>
    public void Advance(long cycle, ReadOnlySpan<double> truth)
    {
        if (_cyclesLeft == 0)
            return;
        Members.Values.Realign();
        setup.Assumed.Model.Advance(Members, setup.Assumed.Steps, firstStep: cycle * setup.Assumed.Steps);
        _cyclesLeft--;
        if (Array.IndexOf(_leads, _leads[^1] - _cyclesLeft) is >= 0 and var reached)
            _errors[reached] = ErrorOfMean(truth);
    }

    /// <summary>Call it after the scores have seen an analysis. The weights are empty if they are equal.</summary>
    public void RestartIfOver(ReadOnlySpan<double> weights)
    {
        Array.Fill(_errors, double.NaN);
        if (_cyclesLeft > 0)
            return;
        _cyclesLeft = _leads[^1];
        Array.Fill(Weights, 1.0 / Weights.Length);
        weights.CopyTo(Weights);

        // An earlier forecast that blew up may have left NaN in the padding.
        Members.Values.Clear();
        for (var i = 0; i < analysis.Variables; i++)
        {
            if (_hasMembers)
            {
                analysis.Row(i).CopyTo(Members.Row(i));
                continue;
            }

            foreach (var value in analysis.Row(i))
                Members.Row(i)[0] += value / analysis.Members;
        }
    }

    public void SaveOrRestore(Archive archive)
    {
        archive.SaveOrRestore(ref _cyclesLeft, most: _leads[^1]);
        archive.SaveOrRestore(Members.Values);
        archive.SaveOrRestore(Weights);
    }

    private void AddErrorAt(int lead, RunningSum terms)
    {
        if (_errors[Array.IndexOf(_leads, lead)] is var error and not double.NaN)
            terms.Add(error);
    }

    /// <summary>√((1/n) Σᵢ ((Σⱼ wⱼxᵢⱼ − truthᵢ)/sᵢ)²).</summary>
    private double ErrorOfMean(ReadOnlySpan<double> truth)
    {
        var weights = Weights;
        var squares = 0.0;
        for (var i = 0; i < truth.Length; i++)
        {
            var row = Members.Row(i);
            var mean = 0.0;
            for (var j = 0; j < row.Length; j++)
                mean += weights[j] * row[j];
            var error = (mean - truth[i]) / scales[i];
            squares += error * error;
        }

        return Math.Sqrt(squares / truth.Length) is var rmse and < BlownUp ? rmse : BlownUp;
    }
}
