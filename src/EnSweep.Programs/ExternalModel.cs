namespace EnSweep.Programs;

/// <summary>A model that a program computes, as docs/protocol.md describes.</summary>
/// <param name="program">This thread's copy of the program.</param>
/// <param name="parameters">Their values, in the order in which the program declared them.</param>
public sealed class ExternalModel(ExternalProgram program, double[] parameters) : IModel, IEstimableModel
{
    public int Size => StateSize + Carried.Length;

    IObservationOperator? IEstimableModel.Observations => OwnObservations;

    private int StateSize => program.Declared.InitialState.Length;

    /// <summary>The numbers of the parameters that each member carries in the rows after its state.</summary>
    private int[] Carried { get; init; } = [];

    private ExternalObservations? OwnObservations =>
        program.Declared.ObservedSites is [_, ..] sites ? new ExternalObservations(this, sites) : null;

    public LoadedModel Load()
    {
        var declared = program.Declared;
        return new LoadedModel(this, [.. declared.InitialState], OwnObservations)
        {
            Geometry = declared.Geometry,
            Scales = declared.Scales,
            Bounds = declared.Bounds,
        };
    }

    public void Advance(Ensemble ensemble, int steps)
    {
        if (steps > 0)
            Request("STEP", steps, ensemble, ensemble, StateSize);
    }

    public void Observe(Ensemble states, Ensemble observed) =>
        Request("OBSV", steps: 0, states, observed, observed.Variables);

    IEstimableModel IEstimableModel.Carrying(IReadOnlyList<string> names) => new ExternalModel(program, parameters)
    {
        Carried = [.. names.Select(name => program.Declared.Parameters.ToList().FindIndex(key => key.Name == name))],
    };

    /// <summary>A program that takes only one value of each parameter gets a request for each member.</summary>
    private void Request(string tag, int steps, Ensemble from, Ensemble to, int rows)
    {
        if (Carried is [] || program.Declared.TakesValuesForEachMember)
        {
            Request(tag, steps, from, to, rows, members: 0..from.Members);
            return;
        }

        for (var member = 0; member < from.Members; member++)
            Request(tag, steps, from, to, rows, member..(member + 1));
    }

    private void Request(string tag, int steps, Ensemble from, Ensemble to, int rows, Range members) =>
        program.Exchange(running =>
        {
            var count = members.GetOffsetAndLength(from.Members).Length;
            Span<double> values = stackalloc double[parameters.Length];
            parameters.CopyTo(values);
            for (var i = 0; i < Carried.Length; i++)
            {
                var carried = from.Row(StateSize + i)[members];
                values[Carried[i]] = carried[0];
                if (count > 1)
                    running.Requests.Tag("EACH").Integer(count).Integer(Carried[i]).Numbers(carried);
            }

            running.Requests.Tag(tag).Integer(count).Integer(steps).Numbers(values);
            running.Requests.Members(from, StateSize, members).Send();
            running.Answers.Expect("an answer", "DATA");
            running.Answers.ReadMembers(to, rows, members);
            return to;
        });
}
