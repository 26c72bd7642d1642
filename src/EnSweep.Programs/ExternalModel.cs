namespace EnSweep.Programs;

/// <summary>A model that a program computes, as docs/protocol.md describes.</summary>
/// <param name="program">This thread's copy of the program.</param>
/// <param name="parameters">Their values, in the order in which the program declared them.</param>
public sealed class ExternalModel(ExternalProgram program, double[] parameters) : IModel
{
    public int Size => program.Declared.InitialState.Length;

    public LoadedModel Load()
    {
        var declared = program.Declared;
        var observations = declared.ObservedSites.Length > 0 ? new ExternalObservations(this, declared.ObservedSites) : null;
        return new LoadedModel(this, [.. declared.InitialState], observations)
        {
            Geometry = declared.Geometry,
            Scales = declared.Scales,
            Bounds = declared.Bounds,
        };
    }

    public void Advance(Ensemble ensemble, int steps)
    {
        if (steps > 0)
            Request("STEP", steps, ensemble, ensemble);
    }

    public void Observe(Ensemble states, Ensemble observed) => Request("OBSV", steps: 0, states, observed);

    private void Request(string tag, int steps, Ensemble from, Ensemble to) => program.Exchange(running =>
    {
        running.Requests.Tag(tag).Integer(from.Members).Integer(steps).Numbers(parameters).Members(from).Send();
        running.Answers.Expect("an answer", "DATA");
        running.Answers.ReadMembers(to);
        return to;
    });
}
