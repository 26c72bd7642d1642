using EnSweep.Numerics;

namespace EnSweep.Equations.Tests;

/// <summary>
/// A random model, both as text and as plain closures that interpret it for one site of one member. The closures share
/// nothing with the parser or the compiler, but for the portable functions, which have tests of their own.
/// </summary>
internal sealed class RandomModel
{
    public const double Dt = 0.25;

    private const int Comparison = 0, Sum = 1, Product = 2, Signed = 3, Atom = 4;

    private static readonly (string Symbol, int Level, Func<double, double, double> Apply)[] Operators =
    [
        ("+", Sum, (a, b) => a + b), ("-", Sum, (a, b) => a - b), ("+", Sum, (a, b) => a + b),
        ("*", Product, (a, b) => a * b), ("/", Product, (a, b) => a / b), ("-", Sum, (a, b) => a - b),
        ("*", Product, (a, b) => a * b),
    ];

    private static readonly (string Symbol, Func<double, double, bool> Holds)[] Comparisons =
    [
        ("<", (a, b) => a < b), ("<=", (a, b) => a <= b), (">", (a, b) => a > b), (">=", (a, b) => a >= b),
        ("==", (a, b) => a == b), ("!=", (a, b) => a != b),
    ];

    private static readonly (string Name, Func<double, double> Apply)[] Functions =
    [
        ("abs", Math.Abs), ("sqrt", Math.Sqrt), ("exp", Portable(Exponentials.Exp)),
        ("log", Portable(Exponentials.Log)),
        ("tanh", Portable(Exponentials.Tanh)), ("sin", Portable(Trigonometry.Sin)), ("cos", Portable(Trigonometry.Cos)),
        ("tan", Portable(Trigonometry.Tan)), ("atan", Portable(Trigonometry.Atan)),
    ];

    private readonly Random _random;
    private readonly int[] _shape;
    private readonly bool[] _periodic;
    private readonly bool _isMap;
    private readonly int _substeps;
    private readonly List<Term> _names = [];
    private readonly Term[] _initial, _equations, _observed;

    public RandomModel(int seed)
    {
        _random = new Random(seed);
        _shape =
            (seed % 3) switch { 0 => [], 1 => [_random.Next(1, 24)], _ => [_random.Next(1, 8), _random.Next(1, 6)] };
        _periodic = [.. _shape.Select(_ => _random.Next(2) == 0)];
        _isMap = _random.Next(3) == 0;
        _substeps = _isMap ? 1 : _random.Next(1, 3);
        string[] variables = [.. ((string[])["x", "X", "θ_1"]).Take(_random.Next(1, 4))];

        _names.AddRange([new("a", Atom, false, _ => A), new("B", Atom, false, _ => B)]);
        _names.AddRange([new("pi", Atom, false, _ => Math.PI), new("t", Atom, false, at => at.Time)]);
        _names.AddRange(
            _shape.Select((_, axis) => new Term("ij"[axis..][..1], Atom, true, at => axis == 0 ? at.I : at.J)));
        _initial = [.. variables.Select(_ => Make(2))];
        var fields = variables.Select(
            (name, v) => new Term(name, Atom, true, at => at.State[(v * Sites) + (at.J * Columns) + at.I]));
        _names.AddRange([.. fields, .. fields, .. fields]);
        List<string> lets = [];
        for (var k = _random.Next(3); k > 0; k--)
        {
            var let = Make(2);
            lets.Add($"u{k}: \"{let.Text}\"");
            _names.Add(let with { Text = $"u{k}", Level = Atom });
            _names.Add(_names[^1]);
        }

        _equations = [.. variables.Select(_ => Make(_random.Next(1, 5)))];
        _observed = [Make(2), Make(1)];
        string Map(IEnumerable<string> keys, Term[] terms) =>
            $"{{{string.Join(", ", keys.Zip(terms, (key, term) => $"{key}: \"{term.Text}\""))}}}";
        var grid = $"shape: [{string.Join(", ", _shape)}]\nperiodic: [{string.Join(", ", _periodic)}]";
        Yaml = $$"""
            {{(_shape is [] ? "" : grid)}}
            parameters: {B: -0.3, a: 1.5}
            let: {{{string.Join(", ", lets)}}}
            {{(_isMap ? "next" : $"substeps: {_substeps}\nrates")}}: {{Map(variables, _equations)}}
            initial: {{Map(variables, _initial)}}
            observe: {{Map(["p", "q"], _observed)}}
            dt: {{Dt}}
            """;
    }

    public string Yaml { get; }

    public double A { get; set; } = 1.5;

    public double B { get; set; } = -0.3;

    private int Columns => _shape.FirstOrDefault(1);

    private int Sites => _shape.Aggregate(1, (a, b) => a * b);

    public double[] InitialState() => Evaluate(_initial, [], 0);

    public double[] Observe(double[] state, long time) => [.. _observed.SelectMany(
        term => Evaluate([term], state, time * _substeps * (Dt / _substeps)).Take(term.IsField ? Sites : 1))];

    public double[] Advance(double[] x, int steps, long firstStep)
    {
        var h = Dt / _substeps;
        for (var k = firstStep * _substeps; k < (firstStep + steps) * _substeps; k++)
            x = _isMap ? Evaluate(_equations, x, k * h) : RungeKutta(x, k, h);
        return x;
    }

    private static Func<double, double> Portable(Func<Lanes128, Lanes128> function) =>
        x => Lanes128.First(function(Lanes128.Of(x)));

    private static string Within(Term term, int level) => term.Level >= level ? term.Text : $"({term.Text})";

    private double[] RungeKutta(double[] x, long k, double h)
    {
        double[] Trial(double[] from, double time, double part) =>
            [.. Evaluate(_equations, from, (k + time) * h).Select((f, i) => Math.FusedMultiplyAdd(part * h, f, x[i]))];
        var s1 = Trial(x, 0, 0.5);
        var s2 = Trial(s1, 0.5, 0.5);
        var s3 = Trial(s2, 0.5, 1);
        return [.. Evaluate(_equations, s3, (k + 1.0) * h).Select((f, i) =>
        {
            var change = Math.FusedMultiplyAdd(-4, x[i], Math.FusedMultiplyAdd(2, s2[i], s1[i] + s3[i]));
            return Math.FusedMultiplyAdd(1.0 / 6 * h, f, Math.FusedMultiplyAdd(1.0 / 3, change, x[i]));
        })];
    }

    private double[] Evaluate(Term[] terms, double[] state, double time) => [.. terms.SelectMany(term =>
        Enumerable.Range(0, Sites).Select(site => term.Value(new(state, time, site % Columns, site / Columns))))];

    private T Pick<T>(IReadOnlyList<T> choices) => choices[_random.Next(choices.Count)];

    /// <summary>Brackets stand only where the usual precedence needs them.</summary>
    private Term Make(int depth)
    {
        if (depth == 0)
            return Leaf();
        Term a = Make(depth - 1), b = Make(_random.Next(depth)), c = Make(0);
        var (either, gap) = (a.IsField || b.IsField, Pick(["", " ", "  "]));
        switch (_random.Next(16))
        {
            case 0:
                return new($"-{Within(a, Signed)}", Signed, a.IsField, at => -a.Value(at));
            case 1:
                var (sign, holds) = Pick(Comparisons);
                return new(
                    $"{Within(a, Sum)}{gap}{sign}{Within(b, Sum)}", Comparison, either,
                    at => holds(a.Value(at), b.Value(at)) ? 1 : 0);
            case 2:
                return new(
                    $"where({a.Text},{gap}{b.Text}, {c.Text})", Atom, either || c.IsField,
                    at => a.Value(at) != 0 ? b.Value(at) : c.Value(at));
            case 3:
                return new(
                    $"where({Within(a, Sum)} > 0, min({b.Text}, {c.Text}), max({b.Text}, 0))", Atom,
                    either || c.IsField,
                    at => a.Value(at) > 0 ? Math.Min(b.Value(at), c.Value(at)) : Math.Max(b.Value(at), 0));
            case 4:
                return _random.Next(2) == 0
                    ? new($"{Within(a, Atom)}^3", Signed, a.IsField, at => a.Value(at) is var x ? x * x * x : 0)
                    : new(
                        $"{Within(a, Atom)}{gap}^-2", Signed, a.IsField, at => a.Value(at) is var x ? 1 / (x * x) : 0);
            case 5:
                return new($"abs({a.Text})^(0.3 * {Within(b, Signed)})", Signed, either, at => Lanes128.First(
                    Exponentials.Power(Lanes128.Of(Math.Abs(a.Value(at))), Lanes128.Of(0.3 * b.Value(at)))));
            case 6 when _shape is not [] && depth <= 2:
                return new($"mean({a.Text})", Atom, false, at => a.IsField
                    ? Evaluate([a], at.State, at.Time).Aggregate(0.0, (sum, x) => sum + x) / Sites
                    : a.Value(at));
            case 7 or 8:
                var (name, function) = Pick(Functions);
                return new($"{name}{gap}({a.Text})", Atom, a.IsField, at => function(a.Value(at)));
            default:
                var (symbol, level, apply) = Pick(Operators);
                return new(
                    $"{Within(a, level)}{gap}{symbol}{gap}{Within(b, level + 1)}", level, either,
                    at => apply(a.Value(at), b.Value(at)));
        }
    }

    private Term Leaf()
    {
        if (_random.Next(6) == 0)
        {
            var (text, value) = Pick([("2", 2), (".5", 0.5), ("1.", 1), ("25E-2", 0.25), ("0.1e+1", 1), ("0", 0)]);
            return new(text, Atom, false, _ => value);
        }

        var name = Pick(_names);
        if (_shape is [] || _random.Next(2) == 0)
            return name;
        int[] by = [.. _shape.Select(_ => _random.Next(8) == 0 ? _random.Next(-32, 33) : _random.Next(-2, 3))];
        int Moved(int axis, int index) => axis >= _shape.Length ? 0
            : _periodic[axis] ? (index + by[axis] + (32 * _shape[axis])) % _shape[axis]
            : Math.Max(0, Math.Min(_shape[axis] - 1, index + by[axis]));
        var indices = by.Select((sites, axis) => $"{"ij"[axis]}{sites:+0; - 0;''}");
        return new(
            $"{name.Text}[{string.Join(", ", indices)}]", Atom, name.IsField,
            at => name.Value(at with { I = Moved(0, at.I), J = Moved(1, at.J) }));
    }

    private readonly record struct Point(double[] State, double Time, int I, int J);

    private sealed record Term(string Text, int Level, bool IsField, Func<Point, double> Value);
}
