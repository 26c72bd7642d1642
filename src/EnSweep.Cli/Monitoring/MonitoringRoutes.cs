using EnSweep.Cli.Api;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace EnSweep.Cli.Monitoring;

internal static class MonitoringRoutes
{
    /// <summary>The probes need no token, since a kubelet has none. They give away one word.</summary>
    public static void MapMonitoring(this IEndpointRouteBuilder routes, Func<bool> isReady, Func<Task<string>> metrics)
    {
        routes.MapGet("healthz", context => SendAsync(context.Response, 200, "ok\n")).AllowAnonymous();
        routes.MapGet("readyz", context => isReady()
            ? SendAsync(context.Response, 200, "ready\n")
            : SendAsync(context.Response, 503, "not ready\n")).AllowAnonymous();
        routes.MapGet("metrics", async context =>
            await SendAsync(context.Response, 200, await metrics(), "text/plain; version=0.0.4; charset=utf-8"));
    }

    private static Task SendAsync(HttpResponse response, int status, string text, string type = MediaTypes.Text)
    {
        response.StatusCode = status;
        response.ContentType = type;
        return response.WriteAsync(text);
    }
}
