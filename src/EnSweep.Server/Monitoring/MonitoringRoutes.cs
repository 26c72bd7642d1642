using Prometheus;

namespace EnSweep.Server.Monitoring;

public static class MonitoringRoutes
{
    /// <summary>
    /// The probes need no token, because a kubelet has none. They reveal only whether the node is ready.
    /// </summary>
    public static void MapMonitoring(this IEndpointRouteBuilder routes, Func<bool> isReady, Func<Task<Metrics>> metrics)
    {
        routes.MapGet("healthz", context => SendAsync(context.Response, 200, "ok\n")).AllowAnonymous();
        routes.MapGet("readyz", context => isReady()
            ? SendAsync(context.Response, 200, "ready\n")
            : SendAsync(context.Response, 503, "not ready\n")).AllowAnonymous();
        routes.MapGet("metrics", async context =>
        {
            context.Response.ContentType = PrometheusConstants.TextContentTypeWithVersionAndEncoding;
            await (await metrics()).WriteAsync(context.Response.Body);
        });
    }

    private static Task SendAsync(HttpResponse response, int status, string text)
    {
        response.StatusCode = status;
        response.ContentType = MediaTypes.Text;
        return response.WriteAsync(text);
    }
}
