using EnSweep.Experiments;
using k8s.Models;
using YamlDotNet.Core;

namespace EnSweep.EndToEnd.Tests.Deploy;

public sealed class ManifestTests
{
    public static TheoryData<string> Folders => [.. Manifests.Folders];

    public static TheoryData<string> Clusters => [.. Manifests.Folders.Where(folder => folder != "k8s/job")];

    [Theory]
    [InlineData("readOnlyRootFilesystem:", "readOnlyRootFileSystem:")]
    [InlineData("publishNotReadyAddresses:", "publishNotReadyAdresses:")]
    [InlineData("maxUnavailable:", "maxUnavaliable:")]
    [InlineData("runAsUser: 1654", "runAsUser: app")]
    public void A_misspelt_field_or_a_wrong_type_fails_the_check(string right, string wrong)
    {
        var yaml = Manifests.Render("k8s/base");
        Manifests.Parse(yaml);
        Assert.ThrowsAny<YamlException>(() => Manifests.Parse(yaml.Replace(right, wrong)));
    }

    [Theory]
    [MemberData(nameof(Folders))]
    public void Every_pod_is_unprivileged_bounded_and_of_this_release(string folder)
    {
        var pods = Manifests.Of(folder).PodTemplates.Select(template => template.Spec).ToList();

        Assert.NotEmpty(pods);
        Assert.All(pods, pod =>
        {
            var container = Assert.Single(pod.Containers);
            Assert.EndsWith($":{EngineInfo.Version}", container.Image);
            Assert.False(pod.AutomountServiceAccountToken);
            Assert.True(pod.SecurityContext.RunAsNonRoot);
            Assert.True(container.SecurityContext.ReadOnlyRootFilesystem);
            Assert.False(container.SecurityContext.AllowPrivilegeEscalation);
            Assert.Equal(["ALL"], container.SecurityContext.Capabilities.Drop);
            Assert.All(["cpu", "memory"], resource => Assert.True(
                container.Resources.Requests[resource].ToDecimal()
                <= container.Resources.Limits[resource].ToDecimal()));
            Assert.Contains(pod.Volumes, volume => volume.Secret?.SecretName == "ensweep-keys");
        });
    }

    [Theory]
    [MemberData(nameof(Clusters))]
    public void Each_selector_picks_the_pods_that_it_is_meant_for(string folder)
    {
        var manifests = Manifests.Of(folder, "k8s/job");
        var coordinator = manifests.One<V1StatefulSet>().Spec;
        var service = manifests.One<V1Service>();

        string[] Picks(IDictionary<string, string> selector) =>
        [
            .. manifests.PodTemplates
                .Where(template => !selector.Except(template.Metadata.Labels).Any())
                .Select(template => template.Spec.Containers[0].Name),
        ];

        Assert.Equal(
            (1, service.Name(), "None"), (coordinator.Replicas, coordinator.ServiceName, service.Spec.ClusterIP));
        Assert.Equal(["coordinator"], Picks(service.Spec.Selector));
        Assert.Equal(["coordinator"], Picks(coordinator.Selector.MatchLabels));
        Assert.Equal(["worker"], Picks(manifests.One<V1Deployment>().Spec.Selector.MatchLabels));
        Assert.Equal(["worker"], Picks(manifests.One<V1PodDisruptionBudget>().Spec.Selector.MatchLabels));
        Assert.Equal(
            ["coordinator", "worker", "submit"], Picks(manifests.One<V1NetworkPolicy>().Spec.PodSelector.MatchLabels));
    }

    [Theory]
    [MemberData(nameof(Clusters))]
    public void The_network_policy_opens_just_the_ports_that_nodes_listen_on(string folder)
    {
        var manifests = Manifests.Of(folder);
        var open = manifests.One<V1NetworkPolicy>().Spec.Ingress
            .SelectMany(rule => rule.Ports)
            .Select(port => port.Port.Value);

        Assert.All(manifests.PodTemplates, template => Assert.Equal(
            open.Order(),
            template.Spec.Containers[0].Env
                .Where(variable => variable.Name is "ENSWEEP_PORT" or "ENSWEEP_HTTP_PORT")
                .Select(variable => variable.Value)
                .Order()));
    }
}
