namespace EnSweep.Cli.Tests.Help;

public sealed class ExampleTests
{
    [Fact]
    public void Help_of_every_command_ends_with_examples_that_parse_as_that_command()
    {
        var root = CommandTree.Create();

        Assert.All(CommandTree.All(root), command =>
        {
            using var help = new StringWriter { NewLine = "\n" };
            root.Parse([.. CommandTree.PathOf(command).Split(' ')[1..], "--help"]).Invoke(new() { Output = help });
            var examples = help.ToString().Split("Examples:\n")[1].Split('\n', StringSplitOptions.RemoveEmptyEntries);

            Assert.NotEmpty(examples);
            Assert.All(examples, example =>
            {
                var parsed = root.Parse(example.Split(" > ")[0]["  ensweep ".Length..]);
                Assert.Empty(parsed.Errors);
                Assert.Contains(parsed.CommandResult.Command, CommandTree.All(command));
            });
        });
    }
}
