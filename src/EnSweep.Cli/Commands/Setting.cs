namespace EnSweep.Cli.Commands;

/// <summary>A flag that the environment can set too: <c>ENSWEEP_HTTP_PORT</c> for <c>--http-port</c>.</summary>
internal sealed class Setting<T>
{
    private readonly Option<string> _option;
    private readonly string _variable;
    private readonly Domain<T> _domain;

    public Setting(Command command, string flag, string valueName, Domain<T> domain, string description)
    {
        _domain = domain;
        _variable = $"ENSWEEP_{flag[2..].Replace('-', '_').ToUpperInvariant()}";
        _option = new Option<string>(flag)
        {
            HelpName = valueName,
            Description = $"{description} [env: {_variable}]",
            Arity = IsSwitch ? ArgumentArity.Zero : ArgumentArity.ExactlyOne,
        };
        command.Add(_option);
    }

    private static bool IsSwitch => typeof(T) == typeof(bool);

    /// <summary>Returns the flag's value, or else the variable's, or else <paramref name="otherwise"/>.</summary>
    public T Read(ParseResult parsed, T otherwise)
    {
        if (parsed.GetResult(_option) is { } given)
            return Parse(_option.Name, IsSwitch ? "true" : given.Tokens[0].Value);

        // For a Service named ensweep, Kubernetes puts ENSWEEP_PORT=tcp://ADDRESS:PORT into every pod of its namespace.
        var text = Environment.GetEnvironmentVariable(_variable);
        return string.IsNullOrEmpty(text) || text.StartsWith("tcp://", StringComparison.Ordinal)
            ? otherwise
            : Parse(_variable, IsSwitch ? text switch { "1" => "true", "0" => "false", _ => text } : text);
    }

    /// <summary>Returns null if it is not set, so T must be a reference type.</summary>
    public T? Find(ParseResult parsed) => Read(parsed, default!);

    public T Require(ParseResult parsed) => Find(parsed) ?? throw new BadInputException(
        $"{_option.Name} is missing. Give {_option.Name} {_option.HelpName}, or set {_variable}.");

    private T Parse(string source, string text) => _domain.TryParse(text.Trim()) is T value
        ? value
        : throw new BadInputException($"{source} cannot be {Wording.Quote(text)}. Give {_domain.Expected}.");
}
