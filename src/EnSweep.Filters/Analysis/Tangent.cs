namespace EnSweep.Filters;

/// <summary>A function's value and Jacobian at a state, by central differences along each variable.</summary>
internal sealed class Tangent(Workspace workspace, int variables, Extent outputs, Bounds? bounds)
{
    private readonly Matrix _jacobian = workspace.Matrix(outputs, variables);
    private readonly Vector _steps = workspace.Vector(variables);
    private readonly Ensemble _probes = new(workspace.Matrix(variables, 2 * variables + 1));

    /// <summary>The states to apply the function to: two for each variable, and then the mean.</summary>
    public Ensemble Probes(Moments at)
    {
        Dots.RowSquares(at.Anomalies, _steps.Values);
        for (var i = 0; i < variables; i++)
        {
            // The step is small beside the spread, but large enough that precise observations do not see its rounding.
            var step = Math.Max(0.1 * Math.Sqrt(_steps[i]), 1e-6 * Math.Abs(at.Mean[i]));
            _probes.Row(i).Fill(at.Mean[i]);
            _probes[i, 2 * i] += step;
            _probes[i, 2 * i + 1] -= step;

            // At a bound the difference is one-sided.
            bounds?.Clip(i, _probes.Row(i));
            _steps[i] = _probes[i, 2 * i] - _probes[i, 2 * i + 1];
        }
        return _probes;
    }

    /// <summary>Writes f(x) and JA, given the function's values at the probes.</summary>
    public void Apply(Ensemble values, Moments at, Moments into)
    {
        for (var i = 0; i < _jacobian.Rows; i++)
        {
            Span<double> row = values.Row(i), slopes = _jacobian.Row(i);
            into.Mean[i] = row[^1];
            for (var j = 0; j < variables; j++)
                slopes[j] = _steps[j] == 0 ? 0 : (row[2 * j] - row[2 * j + 1]) / _steps[j];
        }
        Product.Multiply(_jacobian, at.Anomalies, into.Anomalies);
    }
}

/// <summary>Computes HA with the Jacobian of H at the mean, which is H itself if that is linear.</summary>
internal sealed class TangentObserver
{
    private readonly Problem _problem;
    private readonly Moments _observed;
    private readonly Ensemble _anomalies, _values;
    private readonly Tangent? _tangent;

    public TangentObserver(Problem problem, int columns)
    {
        var (workspace, n, p) = (problem.Workspace, problem.Variables, problem.Observations);
        _problem = problem;
        _observed = new Moments(workspace, p, columns + 1);
        _tangent = problem.System.IsLinear ? null : new Tangent(workspace, n, p, problem.System.Bounds);
        _anomalies = new Ensemble(workspace.Matrix(n, columns));
        _values = new Ensemble(_tangent is null ? _observed.Anomalies : workspace.Matrix(p, 2 * n + 1));
    }

    /// <summary>HA for the given mean and anomalies. Valid until the next call.</summary>
    public Matrix Sensitivities(Moments at)
    {
        at.Anomalies.CopyTo(_anomalies.Values);
        _problem.Observe(_tangent?.Probes(at) ?? _anomalies, _values);
        _tangent?.Apply(_values, at, _observed);
        return _observed.Anomalies;
    }
}
