using EnSweep.Experiments.Observing;

namespace EnSweep.Assimilation;

/// <summary>Turns each row of a network's observations into a batch of the values that it has.</summary>
/// <param name="network">Its stations are the sensors' rows.</param>
/// <param name="sensors">One for each value of a row.</param>
internal sealed class RowBatches(Network network, List<Sensor> sensors)
{
    private readonly ObservationBatch _batch = new();

    /// <summary>The sensors in the stations' order, so that the order of the columns changes no result.</summary>
    private readonly int[] _order = [.. Enumerable.Range(0, sensors.Count).OrderBy(i => sensors[i].Row)];

    /// <summary>The batch is valid until the next call.</summary>
    public ObservationBatch Of(double[] values)
    {
        _batch.Clear();
        foreach (var i in Present(values))
            network.Add(_batch, sensors[i].Row, values[i], sensors[i].Variance);
        return _batch;
    }

    /// <summary>What the filter expects of the values that a row has. The others get NaN.</summary>
    public ObservedForecast ForecastOf(Filter filter, double[] values)
    {
        var batch = Of(values);
        double[] mean = new double[batch.Count], variance = new double[batch.Count];
        filter.GetObservedForecast(batch, mean, variance);

        var expected = new ObservedForecast([.. values], [.. values]);
        foreach (var (place, i) in Present(values).Index())
        {
            expected.Mean[i] = mean[place];
            expected.Variance[i] = variance[place] + sensors[i].Variance;
        }

        return expected;
    }

    private IEnumerable<int> Present(double[] values) => _order.Where(i => !double.IsNaN(values[i]));
}
