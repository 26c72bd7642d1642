using System.Text.RegularExpressions;

namespace EnSweep.Assimilation;

/// <summary>Turns strftime codes into a regular expression, which has a group named after each code.</summary>
internal static partial class TimePattern
{
    public const string Codes = "%Y %y %q %m %b %d %j %G %V %K %U %W %u %w %a %H %I %M %S %f %p %z %s %c %X %F %T";

    /// <summary>The limit for a format and for a time, which bounds the backtracking.</summary>
    public const int LongestText = 200;

    private const string Zone = @"(\s?(?<z>[a-z]{1,5}|(UTC|GMT)?[-+]\d\d?(:?\d\d)?)(\sUTC)?)?";
    private const string MinutesOn = @"(:(?<M>\d\d?)(:(?<S>\d\d?([.,]\d+)?))?)";
    private const string Suffixes = @"(\s?(?<p>[AP]M))?" + Zone;
    private const string Clock = @"(?<H>\d\d?)" + MinutesOn + Suffixes;

    /// <summary>What %c stands for: a date in any common form, perhaps with a time of day and a zone.</summary>
    private const string AnyDate = $$"""
        ( ( (?<Y>\d{4}) [-/.] (?<m>\d\d?) [-/.] (?<d>\d\d?)                       # 2024-03-01
          | (?<first>\d\d?) ([-/]|(?<dot>\.)) (?<second>\d\d?) [-/.] (?<y>\d{4}|\d\d)  # 1.3.2024, 3/1/24
          | (?<Y>\d{4}) [-\s]?W (?<V>\d\d) (-?(?<u>\d))? )                         # 2024-W09-5
          ( (T|,?\s+) (?<H>\d\d?) {{MinutesOn}}? {{Suffixes}} | \s?(Z|UTC|GMT) )?
        | (?<Y>\d{4}) (?<m>\d\d) ( (?<d>\d\d)                                      # 202403, 20240301T0600
          ( [T\s]? (?<H>\d\d) (:?(?<M>\d\d) (:?(?<S>\d\d(\.\d+)?))?)? )? {{Zone}} )?
        | (?<Y>\d{4}) ( [-/M](?<m>\d\d?) | [-\s]?Q(?<q>\d) )                       # 2024-03, 2024Q1
        | (?<m>\d\d?) / (?<Y>\d{4})                                                # 03/2024
        | (?<spelt>.+?) ( ,?\s+ {{Clock}} )? )                                     # 1 March 2024 6:00
        """;

    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["F"] = "%Y-%m-%d",
        ["D"] = "%m/%d/%y",
        ["T"] = "%H:%M:%S",
        ["R"] = "%H:%M",
        ["G"] = "%Y",
        ["B"] = "%b",
        ["h"] = "%b",
        ["e"] = "%d",
        ["A"] = "%a",
        ["I"] = "%H",
        ["k"] = "%H",
        ["Z"] = "%z",
        ["x"] = "%c",
    };

    private static readonly Dictionary<string, string> Patterns = new()
    {
        ["b"] = @"(?<m>[a-z]+)\.?",
        ["a"] = "(?<a>[a-z]+)",
        ["f"] = @"(?<f>\d+)",
        ["p"] = "(?<p>[AP]M)",
        ["z"] = @"(?<z>[-+\w][-+\w/:.]*)",
        ["s"] = @"(?<s>\S+)",
        ["X"] = Clock,

        // The underscore marks these groups as part of %c, so that another code for the same field overrules them.
        ["c"] = $"(?x:{Regex.Replace(AnyDate, @"(?<=\(\?<\w+)>", "_>")}\n)",
    };

    public static bool IsValid(string format)
    {
        var codes = Code().Matches(Expand(format)).Select(code => code.Groups[1].Value).Where(c => c != "%").ToList();
        return format.Length <= LongestText && codes.Count > 0 && codes.Distinct().Count() == codes.Count
            && codes.All(code => Patterns.ContainsKey(code) || TimeFields.Numbers.ContainsKey(code));
    }

    public static Regex Compile(string format) => new(
        $@"\A{string.Join(@"\s+", Expand(format).Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(OfWord))}\z",
        RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase);

    private static string Expand(string format) => Code().Replace(
        format, code => Synonyms.GetValueOrDefault(code.Groups[1].Value, $"%{code.Groups[1].Value}"));

    /// <summary>
    /// A word of the format is often a column of numbers, which may be written as 5.0 and lose leading zeros. So 130
    /// is 01:30 to %H%M.
    /// </summary>
    private static string OfWord(string word) => word switch
    {
        "%H%M" => @"(?<H>\d{0,2}?)(?<M>\d\d?)",
        "%H%M%S" => @"(?<H>\d{0,2}?)(?<M>\d{0,2}?)(?<S>\d\d?)",
        ['%', var code] when TimeFields.Numbers.ContainsKey($"{code}") => $@"(?<{code}>\S+)",
        _ => Regex.Replace(word, "%.|.", token => OfToken(token, word)),
    };

    private static string OfToken(Match token, string word)
    {
        bool IsNumberAt(int at) => at >= 0 && word[at..] is ['%', var c, ..] && TimeFields.Numbers.ContainsKey($"{c}");

        if (token.Value is "%%" or [_])
            return Regex.Escape(token.Value[^1..]);
        var code = token.Value[1..];
        if (!TimeFields.Numbers.TryGetValue(code, out var field))
            return Patterns[code];

        // Where numbers touch, only their widths tell them apart.
        var least = IsNumberAt(token.Index - 2) || IsNumberAt(token.Index + 2) || code == "Y" ? field.Digits : 1;
        return $@"(?<{code}>\d{{{least},{field.Digits}}}{(field.HasFraction ? @"([.,]\d+)??" : "")})";
    }

    /// <summary>A flag for padding, as in %-d, makes no difference to reading.</summary>
    [GeneratedRegex("%[-_:#]?(.?)")]
    private static partial Regex Code();
}
