using System.Globalization;
using EnSweep.Input;
using EnSweep.Input.Yaml;
using Pidgin;
using static Pidgin.Parser;
using Chars = Pidgin.Parser<char>;

namespace EnSweep.Equations.Syntax;

/// <summary>
/// The grammar. Only brackets make it recursive, and they are counted first, so no text can overflow the stack.
/// <code>
/// expression = sum [("&lt;" | "&lt;=" | "&gt;" | "&gt;=" | "==" | "!=") sum]
/// sum        = product {("+" | "-") product}
/// product    = power {("*" | "/") power}
/// power      = {"+" | "-"} atom ["^" power]
/// atom       = number | name | name "[" list "]" | name "(" list ")" | "(" expression ")"
/// </code>
/// </summary>
internal static class ExpressionParser
{
    private static readonly Parser<char, Expression> Inner = Rec(() => Comparison!);

    private static readonly Parser<char, string> Name = Chars.Token(c => char.IsLetter(c) || c == '_')
        .Then(Chars.Token(c => char.IsLetterOrDigit(c) || c == '_').ManyString(), (first, rest) => first + rest);

    private static readonly Parser<char, string> Digits = Chars.Token(char.IsAsciiDigit).AtLeastOnceString();

    private static readonly Parser<char, double> Real = OneOf(
            Digits.Then(Char('.').Then(Digits.Optional()).Optional()).IgnoreResult(),
            Char('.').Then(Digits).IgnoreResult())
        .Then(Try(CIChar('e').Then(OneOf('+', '-').Optional()).Then(Digits)).Optional())
        .Slice((text, _) => double.Parse(text, CultureInfo.InvariantCulture));

    private static readonly Parser<char, Expression> Atom = Chars.CurrentOffset.Then(offset => OneOf(
        Real.Before(SkipWhitespaces).Select<Expression>(value => new Number((int)offset, value)),
        Name.Before(SkipWhitespaces).Then(name => OneOf(
            List("(", ")").Select<Expression>(arguments => new Call((int)offset, name, arguments)),
            List("[", "]").Or(Chars.Return<Expression[]>([]))
                .Select<Expression>(indices => new Reference((int)offset, name, indices)))),
        Inner.Between(Symbol("("), Symbol(")"))));

    /// <summary>As in mathematics, −x^2 is −(x^2), and 2^3^2 is 2^(3^2).</summary>
    private static readonly Parser<char, Expression> Power = Symbol("+", "-").Many()
        .Then(Atom, (signs, atom) => (IsNegated: signs.Count(sign => sign == "-") % 2 == 1, Atom: atom))
        .SeparatedAtLeastOnce(Symbol("^"))
        .Select(tower => tower.Reverse().Aggregate((Expression?)null, (exponent, level) =>
        {
            var power = exponent is null ? level.Atom : new Call(level.Atom.Offset, "^", level.Atom, exponent);
            return level.IsNegated ? new Call(level.Atom.Offset, "-", power) : power;
        })!);

    private static readonly Parser<char, Expression> Sum = Chain(Chain(Power, Symbol("*", "/")), Symbol("+", "-"));

    private static readonly Parser<char, Expression> Comparison = Sum.Then(left =>
        Symbol("<=", ">=", "==", "!=", "<", ">")
            .Then<Expression, Expression>(Sum, (symbol, right) => new Call(left.Offset, symbol, left, right))
            .Or(Chars.Return(left)));

    private static readonly Parser<char, Expression> Whole = SkipWhitespaces.Then(Comparison).Before(Chars.End);

    public static bool IsName(string text) => Name.Before(Chars.End).Parse(text).Success;

    /// <exception cref="BadInputException">It is no expression, or is beyond a limit.</exception>
    public static Expression Parse(YamlScalar source)
    {
        if (source.Text.Length > EquationLimits.Length)
            throw source.PlaceOf(0).Error($"this expression is over {EquationLimits.Length:N0} characters. {Split}");

        // On one line without tabs, a column is an offset. Text pasted from a paper has a minus sign or a dash.
        var text = string.Concat(source.Text.Select(c => char.IsWhiteSpace(c) ? ' ' : c is '−' or '–' ? '-' : c));
        for (int i = 0, depth = 0; i < text.Length; i++)
        {
            depth += text[i] switch { '(' or '[' => 1, ')' or ']' => -1, _ => 0 };
            if (depth > EquationLimits.Brackets)
                throw source.PlaceOf(i).Error($"brackets nest deeper than {EquationLimits.Brackets} here. {Split}");
        }

        var result = Whole.Parse(text);
        if (result is { Success: false, Error: { } error })
            throw source.PlaceOf(error.ErrorPos.Col - 1).Error(Complaint(text, error.ErrorPos.Col - 1));
        return result.Value.Depth <= EquationLimits.Depth ? result.Value : throw source.PlaceOf(0).Error(
            $"this expression chains over {EquationLimits.Depth} operations. {Split}");
    }

    private static string Split => "Give its parts names under 'let'.";

    private static Parser<char, string> Symbol(params string[] symbols) =>
        OneOf(symbols.Select(symbol => Try(String(symbol)))).Before(SkipWhitespaces);

    private static Parser<char, Expression[]> List(string open, string close) =>
        Inner.SeparatedAtLeastOnce(Symbol(",")).Between(Symbol(open), Symbol(close)).Select(items => items.ToArray());

    /// <summary>a − b − c is (a − b) − c.</summary>
    private static Parser<char, Expression> Chain(Parser<char, Expression> operand, Parser<char, string> symbol) =>
        operand.Then(symbol.Then(operand, (name, right) => (name, right)).Many(), (first, rest) =>
            rest.Aggregate(first, (left, next) => new Call(left.Offset, next.name, left, next.right)));

    private static string Complaint(string text, int offset)
    {
        var before = text[..offset].TrimEnd();
        if (offset == text.Length)
        {
            return before == "" ? "the expression is missing. Write one, such as 'a * x'."
                : text.Count('(') + text.Count('[') > text.Count(')') + text.Count(']')
                    ? "a bracket is not closed. Within { }, an expression that has a comma must be in quotes."
                    : $"the expression ends after {Wording.Quote(before[^1..])}. Complete it.";
        }

        var cure = (before.LastOrDefault(), text[offset]) switch
        {
            ('*', '*') => "Write ^ for a power.",
            (_, '<' or '>' or '=' or '!' or '&' or '|') =>
                "Compare two values with <, <=, >, >=, == or !=, and join comparisons as in (0 < x) * (x < 1).",
            (_, ',') => "Write decimals with a point.",
            (_, ')' or ']') => "Check the brackets, and what should stand before this one.",
            (_, var next) when next == '(' || char.IsLetterOrDigit(next) => "Write * for a product.",
            _ => "An expression has numbers, names, brackets and + - * / ^.",
        };
        return $"{Wording.Quote(text[offset..])} cannot stand here. {cure}";
    }
}
