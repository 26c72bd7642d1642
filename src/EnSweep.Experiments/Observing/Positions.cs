namespace EnSweep.Experiments.Observing;

/// <summary>Finds the field in which the positions of a network file are interpolated.</summary>
internal static class Positions
{
    /// <summary>It is the one that <c>obs_sites</c> names, or else the whole state.</summary>
    /// <exception cref="SettingException">That is no field on a grid, or a position lies outside it.</exception>
    public static FieldGrid GridOf(RunSpec run, LoadedModel model, IReadOnlyList<Station> stations)
    {
        var file = Wording.Quote(run.Get(Catalog.Network));
        if (model.Observations is not null)
        {
            throw new SettingException(Catalog.Network,
                $"{file} has positions, but the model has its own observation operator. Give a 'site' for each row.");
        }

        if (run.Get(Catalog.ObsStride) != 1)
            throw new SettingException(Catalog.ObsStride, $"a stride cannot thin the positions of {file}. Remove it.");
        var sites = Station.SitesOf(run, model.Fields);
        var isSeveralFields = run[Catalog.ObsSites] is SiteList.All && model.Fields.Count(field => !field.IsScalar) > 1;
        var isPartOfRing = model.Geometry is null && sites.Length < run.Get(Catalog.N);
        if (isSeveralFields || isPartOfRing || sites[^1] - sites[0] >= sites.Length)
        {
            throw new SettingException(Catalog.Network, $"the positions of {file} must lie in one whole field. "
                + $"Name it, as in '{Catalog.ObsSites}: {model.Fields[0].Name}'.");
        }

        var where = "";
        try
        {
            var grid = new FieldGrid(model.Geometry, sites[0], sites.Length);
            var trial = new ObservationBatch();
            foreach (var (row, station) in stations.Index())
            {
                where = $"row {row + 1} of ";
                trial.Clear();
                trial.Add(grid, station.Position, value: 0, variance: 1);
            }

            return grid;
        }
        catch (ArgumentException e)
        {
            throw new SettingException(Catalog.Network, $"{where}{file} does not fit the model. {Wording.ReasonOf(e)}");
        }
    }
}
