using DuckDB.NET.Data;

namespace EnSweep.Storage.Tables;

/// <summary>Opens DuckDB in memory, and quotes what goes into its SQL.</summary>
internal static class DuckDb
{
    /// <summary>
    /// It downloads no extension. It spills into a folder of its own, which it makes when needed and removes at the
    /// end: by default all processes would share <c>./.tmp</c>.
    /// </summary>
    public static DuckDBConnection Open()
    {
        var connection = new DuckDBConnection("Data Source=:memory:");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = $"""
            set autoinstall_known_extensions = false;
            set autoload_known_extensions = false;
            set custom_extension_repository = '/ensweep-installs-no-extensions';
            set temp_directory = {Literal(Path.Combine(Path.GetTempPath(), $"ensweep-{Path.GetRandomFileName()}"))};
            """;
        command.ExecuteNonQuery();
        return connection;
    }

    public static string Literal(string text) => $"'{text.Replace("'", "''", StringComparison.Ordinal)}'";
}
