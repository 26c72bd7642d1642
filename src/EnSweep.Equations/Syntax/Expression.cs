using EnSweep.Input;

namespace EnSweep.Equations.Syntax;

/// <summary>An expression as it was written. Its text form leaves out spacing and needless brackets.</summary>
/// <param name="Offset">Where it stands in the text, for messages.</param>
internal abstract record Expression(int Offset)
{
    public virtual int Depth => 0;
}

internal sealed record Number(int Offset, double Value) : Expression(Offset)
{
    public override string ToString() => Domain.Format(Value);
}

/// <summary>A name, with its indices if it has any: <c>x[i+1]</c>.</summary>
internal sealed record Reference(int Offset, string Name, Expression[] Indices) : Expression(Offset)
{
    public override int Depth { get; } = Indices.Select(index => index.Depth + 1).DefaultIfEmpty().Max();

    public override string ToString() => Indices is [] ? Name : $"{Name}[{string.Join<Expression>(',', Indices)}]";
}

/// <summary>A function with its arguments. An operator is a function whose name is its symbol.</summary>
internal sealed record Call(int Offset, string Function, params Expression[] Arguments) : Expression(Offset)
{
    public override int Depth { get; } = Arguments.Select(argument => argument.Depth + 1).DefaultIfEmpty().Max();

    public override string ToString() => $"{Function}({string.Join<Expression>(',', Arguments)})";
}
