using System.Text.Json;
using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Input;

namespace EnSweep.Experiments.Tests.Sweeps;

public class LabelTests
{
    public static TheoryData<string> Refused => ["two\nlines", "bell\a", "\uFFFF", " ", new string('x', 101)];

    [Theory]
    [InlineData("RTPS (α = 0.5), 1,000 members")]
    [InlineData("<b>50% & \"more\"</b> \\o/ $x_1$ #2: {a}")]
    [InlineData("=1+1")]
    [InlineData("../con")]
    [InlineData("1.10")]
    [InlineData("null")]
    public void Any_short_line_is_a_label_that_is_stored_and_written_as_it_is(string label)
    {
        var sweep = SweepWith(label);

        Assert.Equal(label, RunSpec.Decode(Sample.Sweep(sweep.ToYaml()).Runs().Single().Encode())[Catalog.Label]);
    }

    [Theory]
    [MemberData(nameof(Refused), DisableDiscoveryEnumeration = true)]
    public void Other_text_is_refused_with_the_limit(string label) => Assert.EndsWith(
        "Give one line of text, of up to 100 characters.",
        Assert.Throws<BadInputException>(() => SweepWith(label)).Message);

    private static Sweep SweepWith(string label) =>
        Sample.Sweep($"grid: {{method: etkf, inflation: 1, label: {JsonSerializer.Serialize(label)}}}");
}
