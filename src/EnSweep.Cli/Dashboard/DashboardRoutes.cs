using EnSweep.Cli.Api;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace EnSweep.Cli.Dashboard;

internal static class DashboardRoutes
{
    private const string Prefix = "Dashboard/";

    /// <summary>The files beside this one. They hold no data, and load without the token to ask for it.</summary>
    public static void MapDashboard(this IEndpointRouteBuilder routes)
    {
        var assembly = typeof(DashboardRoutes).Assembly;
        var resources = assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal));
        foreach (var resource in resources)
        {
            var file = resource[Prefix.Length..];
            routes.MapGet(file == "index.html" ? "" : file, async context =>
            {
                await using var content = assembly.GetManifestResourceStream(resource)!;
                context.Response.ContentType = MediaTypes.Of(file);
                await content.CopyToAsync(context.Response.Body);
            }).AllowAnonymous();
        }
    }
}
