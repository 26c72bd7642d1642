namespace EnSweep.Experiments.Twin;

/// <summary>Counts the steps that a filter has a model take: one for each member and time step.</summary>
internal sealed class CountedModel(IModel model) : IModel
{
    public int Size => model.Size;

    public long Steps { get; set; }

    public void Advance(Ensemble ensemble, int steps)
    {
        Steps += (long)ensemble.Members * steps;
        model.Advance(ensemble, steps);
    }

    public void Advance(Ensemble ensemble, int steps, long firstStep)
    {
        Steps += (long)ensemble.Members * steps;
        model.Advance(ensemble, steps, firstStep);
    }
}
