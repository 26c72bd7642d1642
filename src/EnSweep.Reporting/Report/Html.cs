using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace EnSweep.Reporting.Report;

/// <summary>Markup. In <c>Html.Of($"…")</c> only the literal is markup: every value but Html is escaped.</summary>
internal readonly record struct Html(string Markup)
{
    public static Html Empty => new("");

    public static Html Of(Template template) => new(template.ToString());

    [InterpolatedStringHandler]
    internal readonly struct Template(int literalLength, int formattedCount)
    {
        private readonly StringBuilder _markup = new(literalLength + (16 * formattedCount));

        public void AppendLiteral(string markup) => _markup.Append(markup);

        public void AppendFormatted(Html html) => _markup.Append(html.Markup);

        public void AppendFormatted(IEnumerable<Html> parts) =>
            _markup.AppendJoin("", parts.Select(part => part.Markup));

        public void AppendFormatted(string? text) => _markup.Append(WebUtility.HtmlEncode(text));

        public void AppendFormatted(long count) => _markup.Append(count.ToString("N0", CultureInfo.InvariantCulture));

        public override string ToString() => _markup.ToString();
    }
}
