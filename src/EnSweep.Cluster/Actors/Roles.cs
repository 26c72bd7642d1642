namespace EnSweep.Cluster.Actors;

internal static class Roles
{
    public const string Coordinator = "coordinator";
    public const string Worker = "worker";
}
