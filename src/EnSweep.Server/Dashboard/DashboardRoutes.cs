using EnSweep.Reporting.View;

namespace EnSweep.Server.Dashboard;

public static class DashboardRoutes
{
    private const string Prefix = "Dashboard/";

    /// <summary>Serves the page's and the results view's files. They hold no data, so they need no token.</summary>
    public static void MapDashboard(this IEndpointRouteBuilder routes)
    {
        var assembly = typeof(DashboardRoutes).Assembly;
        var resources = assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal));
        foreach (var resource in resources)
            routes.MapFile(resource[Prefix.Length..], () => assembly.GetManifestResourceStream(resource)!);
        foreach (var file in ViewFiles.Names)
            routes.MapFile(file, () => ViewFiles.Open(file));
    }

    private static void MapFile(this IEndpointRouteBuilder routes, string file, Func<Stream> open) =>
        routes.MapGet(file == "index.html" ? "" : file, async context =>
        {
            await using var content = open();
            context.Response.ContentType = MediaTypes.Of(file);
            await content.CopyToAsync(context.Response.Body);
        }).AllowAnonymous();
}
