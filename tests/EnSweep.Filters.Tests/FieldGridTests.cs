namespace EnSweep.Filters.Tests;

public class FieldGridTests
{
    private static readonly Geometry Line = new(new double[,] { { 0 }, { 1 }, { 3 } });

    [Fact]
    public void A_function_that_is_linear_along_each_axis_is_exact_in_the_second_field_of_a_shuffled_uneven_grid()
    {
        static double Function(double[] at) => 1 + at[0] - 2 * at[1] * at[2] + at[0] * at[1] * at[2];
        var nodes = (from x in (double[])[0, 1, 3]
                     from y in (double[])[-2, 5]
                     from z in (double[])[1, 1.5, 2, 4]
                     select (double[])[x, y, z]).ToArray();
        var random = new Random(1);
        random.Shuffle(nodes);
        var geometry = new Geometry(Mat.Build.DenseOfRowArrays([.. nodes, .. nodes]).ToArray());
        double[] state = [.. nodes.Select(_ => 1e6), .. nodes.Select(Function)];
        var grid = new FieldGrid(geometry, nodes.Length, nodes.Length);

        var inside = Enumerable.Range(0, 50).Select(
            _ => (double[])[3 * random.NextDouble(), 7 * random.NextDouble() - 2, 1 + 3 * random.NextDouble()]);

        Assert.All(inside.Concat(nodes), at => Assert.Equal(Function(at), Interpolate(grid, state, at), 1e-12));
    }

    [Theory]
    [InlineData(3.25, 32.5)]
    [InlineData(-0.75, 32.5)]
    [InlineData(8.5, 15)]
    [InlineData(4, 10)]
    [InlineData(-1e-20, 10)]
    public void A_ring_is_closed_between_its_last_variable_and_its_first(double position, double value) =>
        Assert.Equal(value, Interpolate(new FieldGrid(null, 0, 4), [10, 20, 30, 40], [position]), 1e-12);

    [Fact]
    public void A_channel_wraps_along_one_axis_only()
    {
        var channel = new Geometry(new double[,] { { 0, 0 }, { 1, 0 }, { 0, 1 }, { 1, 1 } }, periods: [2, 0]);
        var grid = new FieldGrid(channel, 0, 4);

        Assert.Equal(2.25, Interpolate(grid, [1, 2, 3, 4], [1.75, 0.5]), 1e-12);
        AssertRefused("(0.5, 1.5) is outside the field, whose y runs from 0 to 1",
            () => Interpolate(grid, [], [0.5, 1.5]));
    }

    [Theory]
    [InlineData(new[] { -0.1 }, "outside the field, whose x runs from 0 to 3")]
    [InlineData(new[] { 3.1 }, "outside")]
    [InlineData(new[] { double.NaN }, "outside")]
    [InlineData(new[] { 1.0, 1 }, "has 2 coordinates, but the field's points have 1")]
    public void A_position_that_is_not_on_the_grid_is_refused_and_not_added(double[] position, string reason)
    {
        var batch = new ObservationBatch();

        AssertRefused(reason, () => batch.Add(new FieldGrid(Line, 0, 3), position, value: 0, variance: 1));
        Assert.Equal(0, batch.Count);
    }

    [Fact]
    public void A_field_on_a_part_of_a_ring_is_not_interpolated_across_the_rest()
    {
        var grid = new FieldGrid(new Geometry(new double[,] { { 0 }, { 1 }, { 2 } }, periods: [360]), 0, 3);

        Assert.Equal(1.5, Interpolate(grid, [1, 2, 3], [360.5]), 1e-12);
        AssertRefused("outside", () => Interpolate(grid, [], [180]));
    }

    [Fact]
    public void Variables_that_are_no_grid_are_refused_with_the_reason()
    {
        static Action GridOf(double[,] points, double[]? periods = null) =>
            () => _ = new FieldGrid(new Geometry(points, periods), 0, points.GetLength(0));

        AssertRefused("do not fill a grid of 2 × 2 points", GridOf(new double[,] { { 0, 0 }, { 1, 0 }, { 0, 1 } }));
        AssertRefused("lie at the same point", GridOf(new double[,] { { 0 }, { 1 }, { 0 }, { 1 } }));
        AssertRefused("lie nowhere", GridOf(new[,] { { 0 }, { double.NaN } }));
        AssertRefused("span a whole period", GridOf(new double[,] { { 0 }, { 5 } }, [5]));
        AssertRefused("Variables 3 to 4 cannot be interpolated: there are only 3", () => _ = new FieldGrid(Line, 2, 2));
        AssertRefused("only if the model gives its coordinates", () => _ = new FieldGrid(null, 2, 2));
    }

    private static void AssertRefused(string reason, Action action) =>
        Assert.Contains(reason, Assert.Throws<ArgumentException>(action).Message);

    private static double Interpolate(FieldGrid grid, double[] state, double[] position)
    {
        var batch = new ObservationBatch();
        batch.Add(grid, position, value: 0, variance: 1);
        return batch.VariablesOf(0).ToArray().Zip(batch.WeightsOf(0).ToArray(), (i, weight) => weight * state[i]).Sum();
    }
}
