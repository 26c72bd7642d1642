using EnSweep.Filters;
using EnSweep.Input;
using EnSweep.Numerics;

namespace EnSweep.Equations.Tests;

public sealed class FuzzTests
{
    [Fact]
    public void Compiled_models_have_the_bits_of_a_plain_interpreter_at_every_width() => Compare(0, models: 24);

    [Fact]
    [Trait("Tier", "Slow")]
    public void So_do_many_more() => Compare(24, models: 400);

    [Fact]
    public void A_damaged_model_is_read_or_refused_with_its_place()
    {
        const string Junk = "()[],^*-+<>=!.e10 ijxtab_\t'\"{}:#&é\n";
        var random = new Random(1);
        var refused = 0;
        for (var trial = 0; trial < 2000; trial++)
        {
            var text = new RandomModel(trial % 50).Yaml;
            for (var edits = random.Next(1, 3); edits > 0; edits--)
            {
                var at = random.Next(text.Length - 3);
                text = text.Remove(at, random.Next(3)).Insert(at, $"{Junk[random.Next(Junk.Length)]}");
            }

            try
            {
                EquationReader.Read(text, "m.yaml");
            }
            catch (BadInputException refusal)
            {
                Assert.Matches(@"^m\.yaml:\d+(:\d+)?: ", refusal.Message);
                refused++;
            }
        }

        Assert.InRange(refused, 1000, 1990);
    }

    private static void Compare(int firstSeed, int models)
    {
        List<double> all = [];
        for (var seed = firstSeed; seed < firstSeed + models; seed++)
        {
            var (plain, random) = (new RandomModel(seed), new Random(seed));
            var system = EquationReader.Read(plain.Yaml, "m.yaml");
            Assert.Equal(system.Version, EquationReader.Read(system.Yaml, "again").Version);
            var (steps, firstStep) = (random.Next(1, 3), random.Next(-5, 5));
            var carried = ((string[])["a", "B"])[..(seed / 3 % 3)];
            var rows = system.Size + carried.Length;
            double[][] members = [.. Enumerable.Range(0, random.Next(1, 12))
                .Select(_ => Enumerable.Range(0, rows).Select(_ => (3 * random.NextDouble()) - 1).ToArray())];
            var start = plain.InitialState();
            List<double> advanced = [], observed = [];
            foreach (var member in members)
            {
                var (state, parameters) = (member[..system.Size], member[system.Size..]);
                plain.A = parameters is [var a, ..] ? a : plain.A;
                plain.B = parameters is [_, var b] ? b : plain.B;
                advanced.AddRange([.. plain.Advance(state, steps, firstStep), .. parameters]);
                observed.AddRange(plain.Observe(state, firstStep));
            }

            all.AddRange(advanced);

            foreach (var bits in (int[])[128, 256, 512])
            {
                Simd.Bits = bits;
                var (model, initial, observations) = system.Load(RandomModel.Dt, new Dictionary<string, double>());
                if (carried.Length > 0)
                {
                    var carrier = ((IEstimableModel)model).Carrying(carried);
                    (model, observations) = (carrier, carrier.Observations);
                }

                var (ensemble, readings) =
                    (Models.EnsembleOf(members), new Ensemble(observations!.Size, members.Length));
                observations.Observe(ensemble, readings, firstStep);
                model.Advance(ensemble, steps, firstStep);
                Simd.Bits = 0;

                var what = $"Seed {seed}, {bits} bits, {members.Length} members:\n{plain.Yaml}\nThese differ:";
                Assert.True(start.SequenceEqual(initial), $"{what} the initial states.");
                Assert.True(observed.SequenceEqual(Models.ValuesOf(readings)), $"{what} the observations.");
                Assert.True(advanced.SequenceEqual(Models.ValuesOf(ensemble)), $"{what} the steps.");
            }
        }

        // NaN equals NaN, so a fuzz that made little else would prove little.
        Assert.InRange(all.Count(double.IsFinite), 0.6 * all.Count, all.Count);
    }
}
