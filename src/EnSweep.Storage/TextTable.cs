namespace EnSweep.Storage;

/// <summary>A column of a table for people, in the terminal or in the report.</summary>
public sealed record TextColumn(string Heading, bool IsNumeric = false);

/// <summary>A table for people. Its entries are plain text: whoever shows them escapes them.</summary>
public sealed record TextTable(IReadOnlyList<TextColumn> Columns, IReadOnlyList<string[]> Rows);
