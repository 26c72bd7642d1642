namespace EnSweep.Filters;

/// <summary>
/// θ ← θ + N(0, walk²) for each <see cref="UnknownParameter"/> of each member. The step comes before the forecast, so
/// every iteration starts from the same values. Its variance is in proportion to the cycle's length, as Q's is.
/// </summary>
internal sealed class RandomWalk(Problem problem)
{
    /// <summary>The stream of the steps. It differs from every other purpose of a filter's seed.</summary>
    private const ulong Purpose = 100;

    private readonly Ensemble _members = problem.NewEnsemble(), _window = problem.NewEnsemble();
    private readonly Matrix _draw = problem.Workspace.Matrix(problem.System.Walks.Count, problem.Members);

    /// <summary>Returns a copy that has taken this cycle's step. It is valid until the next call.</summary>
    public Ensemble Step(Ensemble ensemble, long cycle)
    {
        ensemble.Values.CopyTo(_members.Values);
        AddStep(_members, cycle);
        return _members;
    }

    /// <summary>A smoother holds the parameters constant through its window, so its start takes the step.</summary>
    public void Step(Moments windowStart, long cycle)
    {
        windowStart.Write(_window);
        AddStep(_window, cycle);
        windowStart.Read(_window);
    }

    private void AddStep(Ensemble ensemble, long cycle)
    {
        new RandomStream(problem.Options.Seed, Purpose, cycle).FillNormal(_draw);
        var length = Math.Sqrt((double)problem.Steps / problem.System.Steps);
        for (var i = 0; i < _draw.Rows; i++)
        {
            var deviation = length * problem.System.Walks[i];
            var values = ensemble.Row(problem.StateVariables + i);
            for (var member = 0; member < values.Length; member++)
                values[member] += deviation * _draw[i, member];
        }
    }
}
