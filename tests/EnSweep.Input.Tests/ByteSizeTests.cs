namespace EnSweep.Input.Tests;

public sealed class ByteSizeTests
{
    [Theory]
    [InlineData("768M", 805_306_368L, "768 MB")]
    [InlineData("2048k", 2_097_152L, "2 MB")]
    [InlineData("1.5 GB", 1_610_612_736L, "1.5 GB")]
    [InlineData("4Gi", 4_294_967_296L, "4.0 GB")]
    public void Size_is_read_in_any_usual_spelling(string text, long bytes, string shown) =>
        Assert.Equal((bytes, shown), (ByteSize.Domain.TryParse(text), ByteSize.Describe(bytes)));

    [Theory]
    [InlineData("4")]
    [InlineData("0G")]
    [InlineData("-1G")]
    [InlineData("1,5G")]
    [InlineData("99999999999T")]
    public void Size_without_a_unit_or_out_of_range_is_refused(string text) =>
        Assert.Null(ByteSize.Domain.TryParse(text));
}
