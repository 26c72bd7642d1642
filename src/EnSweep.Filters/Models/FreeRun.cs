namespace EnSweep.Filters;

/// <summary>Estimates a climatology from members that run without observations.</summary>
internal sealed class FreeRun
{
    private const int Members = 32;
    private const int StepsToAttractor = 2000;

    /// <summary>The cycles to average. If the statistics have not settled, it tries the longer run.</summary>
    private static readonly int[] Lengths = [2000, 16_000];

    private readonly StateSpace _system;
    private readonly Ensemble _members;
    private readonly Matrix _draw, _scratch;
    private long _cycle;

    public FreeRun(StateSpace system, ReadOnlySpan<double> initialState)
    {
        var n = system.Model.Size;
        _system = system;
        _members = new Ensemble(n, Members);
        _draw = new Matrix(n, Members);
        _scratch = new Matrix(n, Members);
        new RandomStream(0, 0, -1).FillNormal(_members.Values);
        var isOrigin = !initialState.ContainsAnyExcept(0.0);
        for (var i = 0; i < n; i++)
        {
            foreach (ref var value in _members.Row(i))
                value = initialState[i] + 0.01 * (isOrigin ? 1 : Math.Abs(initialState[i])) * value;
        }
        system.Bounds?.Clip(_members);
    }

    public Climatology Climate()
    {
        _system.Model.Advance(_members, StepsToAttractor, firstStep: -StepsToAttractor);
        _system.Bounds?.Clip(_members);
        var fault = "";
        foreach (var length in Lengths)
        {
            for (var cycle = 0; cycle < length / 4; cycle++)
                Advance();

            // The sums are taken around a point of the attractor, so that a large mean costs no digits.
            var origin = new Vector(_members.Variables);
            _members.GetMean(origin.Values);
            Sums early = Gather(origin, length / 2), late = Gather(origin, length / 2);
            if (!double.IsFinite(early.Products.Trace() + late.Products.Trace()))
                throw Refusal("it blows up");
            if (Fault(origin, early, late) is not { } found)
                return Of(origin, early, late);
            fault = found;
        }
        throw Refusal(fault);
    }

    private static ArgumentException Refusal(string fault) => new(
        $"The model has no climatology: in a long free run {fault}. Use a method that needs none, such as etkf.");

    /// <summary>Compares the two halves of the run, and says why they are no climate; null if they are.</summary>
    private static string? Fault(Vector origin, Sums early, Sums late)
    {
        var isAtRest = true;
        for (var i = 0; i < origin.Length; i++)
        {
            var drift = late.Mean(i) - early.Mean(i);
            var variance = (early.Variance(i) + late.Variance(i)) / 2;
            if (variance <= 1e-20 * origin[i] * origin[i] + 1e-200)
                continue;
            isAtRest = false;
            if (drift * drift > variance / 4 || Math.Min(early.Variance(i), late.Variance(i)) < variance / 3)
                return $"variable {i + 1} keeps growing or shrinking";
            if (late.VarianceOfTimeMeans(i) > late.Variance(i) / 4)
                return $"variable {i + 1} never forgets where it has been";
        }
        return isAtRest ? "it comes to rest" : null;
    }

    /// <summary>B = E[xxᵀ] − x̄x̄ᵀ, over both halves.</summary>
    private static Climatology Of(Vector origin, Sums early, Sums late)
    {
        double[] mean = [.. Enumerable.Range(0, origin.Length).Select(i => (early.Mean(i) + late.Mean(i)) / 2)];
        var covariance = new double[mean.Length, mean.Length];
        var count = 2.0 * early.Cycles * Members;
        for (var i = 0; i < mean.Length; i++)
        {
            for (var j = 0; j < mean.Length; j++)
                covariance[i, j] = (early.Products[i, j] + late.Products[i, j]) / count - mean[i] * mean[j];
        }
        return new Climatology([.. mean.Select((offset, i) => origin[i] + offset)], Covariance.FromMatrix(covariance));
    }

    private void Advance()
    {
        _system.Model.Advance(_members, _system.Steps, firstStep: _cycle * _system.Steps);
        new RandomStream(0, 0, _cycle++).FillNormal(_draw);
        _system.ModelError.Colour(_draw, _scratch, inAnyUnits: true);
        Elementwise.Add(_members.Values, _scratch, _members.Values);
        _system.Bounds?.Clip(_members);
    }

    private Sums Gather(Vector origin, int cycles)
    {
        var n = origin.Length;
        var sums = new Sums(new(n, Members), new(n, n), cycles);
        var ones = new Vector(Members);
        Matrix transposed = new(Members, n), products = new(n, n);
        ones.Values.Fill(1);
        for (var cycle = 0; cycle < cycles; cycle++)
        {
            Advance();
            Centring.CentreAndScale(_members.Values, origin, ones, _scratch);
            Elementwise.Add(sums.ByMember, _scratch, sums.ByMember);
            _scratch.TransposeTo(transposed);
            Product.Multiply(_scratch, transposed, products);
            Elementwise.Add(sums.Products, products, sums.Products);
        }
        return sums;
    }

    /// <summary>Sums over some cycles: Σx for each member, and Σxxᵀ over all members.</summary>
    private sealed record Sums(Matrix ByMember, Matrix Products, int Cycles)
    {
        public double Mean(int i) => ByMember.Row(i).ToArray().Average() / Cycles;

        public double Variance(int i) => Products[i, i] / (Cycles * Members) - Mean(i) * Mean(i);

        public double VarianceOfTimeMeans(int i) =>
            ByMember.Row(i).ToArray().Average(sum => sum / Cycles * (sum / Cycles)) - Mean(i) * Mean(i);
    }
}
