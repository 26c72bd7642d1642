using EnSweep.Input;

namespace EnSweep.Assimilation.Tests;

public sealed class DamagedFileTests : IDisposable
{
    private static readonly string[] Pieces =
    [
        ",", ";", " ", "\t", "\n", "\"", "#", "-", ":", "/", ".", "0", "99", "9999", "1e400", "1e27", "NA", "MM", "a",
        "time", "year", "\nTitle\n", "\n1,2\n", "\n,,\n", "2024-01-01", "24:00",
    ];

    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData("", "time,a,b\n1,0.5,1.5\n2,NA,2.5\n3,1.5,0.5\n")]
    [InlineData("", "\"a\" \"b\"\n\"1\" 0.5 1.5\n\"2\" 0.5 2.5\n")]
    [InlineData("time_step: 1h\nmissing: MM", "#YY MM DD hh b a\n#yr mo dy hr m m\n24 3 1 2 MM 1\n24 3 1 0 2 1\n")]
    [InlineData("time_step: 1d\ncolumns: [b]", "Site;7\n\ndate;time;b;qc\n31.1.2024;0600;0,5;G\n1.2.2024;0600;1,5;G\n")]
    [InlineData("time_step: 1month\ncolumns: {a: 2}", "1958.875 0.5 1\n1958.958 1.5 1\n1959.125 1.5 1\n")]
    public void Any_damage_is_read_or_refused_and_never_a_crash(string keys, string observations)
    {
        var (filter, random) = (_bench.Still("a,b") + keys, new Random(1));
        for (var trial = 0; trial < 200; trial++)
        {
            var text = observations;
            for (var changes = random.Next(1, 5); changes > 0; changes--)
            {
                var at = random.Next(text.Length);
                text = text.Remove(at, Math.Min(random.Next(4), text.Length - at))
                    .Insert(at, Pieces[random.Next(Pieces.Length)]);
            }

            _bench.Write("y.csv", text);
            var fault = Record.Exception(() => _bench.Prepare(filter, "y.csv").Dispose());
            Assert.True(fault is null or BadInputException, $"{text}\n{fault}");
        }
    }
}
