using EnSweep.EndToEnd.Tests.Support;
using k8s;
using k8s.Models;

namespace EnSweep.EndToEnd.Tests.Deploy;

/// <summary>What <c>kubectl kustomize</c> makes of a folder, as Kubernetes's own models.</summary>
internal sealed class Manifests(IReadOnlyList<object> objects)
{
    /// <summary>Every kustomization of the repository, from its root.</summary>
    public static IEnumerable<string> Folders => Directory
        .GetFiles(Path.Combine(Machine.Repository, "k8s"), "kustomization.yaml", SearchOption.AllDirectories)
        .Select(file => Path.GetRelativePath(Machine.Repository, Path.GetDirectoryName(file)!).Replace('\\', '/'))
        .Order();

    public IEnumerable<V1PodTemplateSpec> PodTemplates =>
    [
        .. All<V1StatefulSet>().Select(set => set.Spec.Template),
        .. All<V1Deployment>().Select(deployment => deployment.Spec.Template),
        .. All<V1Job>().Select(job => job.Spec.Template),
    ];

    public static string Render(string folder) =>
        Tool.Run(Machine.Require("kubectl"), "kustomize", Path.Combine(Machine.Repository, folder));

    /// <summary>Throws on an unknown kind, an unknown field, or a value of the wrong type.</summary>
    public static Manifests Parse(string yaml) => new(KubernetesYaml.LoadAllFromString(yaml, strict: true));

    public static Manifests Of(params string[] folders) => Parse(string.Join("---\n", folders.Select(Render)));

    public IEnumerable<T> All<T>() => objects.OfType<T>();

    public T One<T>() => Assert.Single(All<T>());
}
