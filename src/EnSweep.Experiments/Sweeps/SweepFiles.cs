namespace EnSweep.Experiments.Sweeps;

/// <summary>Loads sweeps and filter files from the user's own disk. No node calls this for a submitted sweep.</summary>
public static class SweepFiles
{
    /// <param name="source">A path, '-' for stdin, or the name of a built-in sweep.</param>
    public static Sweep Load(string source)
    {
        var name = source == TextFile.StandardInput ? "sweep" : source;
        if (source == TextFile.StandardInput || File.Exists(source))
            return SweepReader.Read(TextFile.ReadAll(source, Limits.FileBytes), name, MatricesBeside(source));
        if (BuiltInSweeps.Find(source) is { } text)
            return SweepReader.Read(text, source.ToLowerInvariant(), MatricesBeside(source));
        throw new BadInputException(
            $"{source}: this is neither a file nor a built-in sweep. {Wording.Suggest(source, BuiltInSweeps.Names)}");
    }

    /// <summary>Finds noise files relative to the file that names them.</summary>
    public static MatrixSource MatricesBeside(string file) => (name, place) =>
    {
        var path = Path.Combine(Path.GetDirectoryName(file) ?? "", name);
        return File.Exists(path)
            ? NoiseFile.Read(path)
            : throw place.Error(
                $"there is no noise file {Wording.Quote(path)}. Give {Keywords.IdentityNoise}, {Keywords.RaanesNoise}, "
                + "or the path of a CSV file from this file's folder.");
    };
}
