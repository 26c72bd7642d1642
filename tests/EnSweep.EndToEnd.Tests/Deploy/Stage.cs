using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.InteropServices;
using EnSweep.EndToEnd.Tests.Support;
using k8s.Models;

namespace EnSweep.EndToEnd.Tests.Deploy;

/// <summary>
/// As much of Kubernetes as the manifests need. A pod is a process with a network namespace and a root file system
/// of its own, and its command, user, environment and volumes are what its template says. The Service's name is a
/// line in a hosts file that all pods share.
/// </summary>
internal sealed class Stage : IDisposable
{
    // Runs in a private mount namespace. Arguments:
    // the root, its mode, SOURCE TARGET MODE for each mount, --, a command.
    private const string EnterContainer = """
        set -eu
        root=$1 mode=$2; shift 2
        mount -t tmpfs -o mode=755 none "$root"
        while [ "$1" != -- ]; do
          mkdir -p "$(dirname "$root$2")"
          if [ -d "$1" ]; then mkdir -p "$root$2"; else touch "$root$2"; fi
          mount --bind -o "$3" "$1" "$root$2"
          shift 3
        done
        shift
        mkdir "$root/proc"
        mount -t proc none "$root/proc"
        mount -o "remount,bind,$mode" "$root"
        exec chroot "$root" "$@"
        """;

    private static readonly string[] BaseImage = ["/usr", "/bin", "/lib", "/lib64", "/dev/null", "/dev/urandom"];

    private readonly Network _network;
    private readonly Scratch _scratch;
    private readonly Manifests _manifests;
    private readonly Image _image;
    private readonly string _secret;
    private readonly HttpClient _kubelet;
    private readonly List<EnSweepProcess> _processes = [];

    [SuppressMessage("Security", "CA5359", Justification = "A kubelet checks no certificate.")]
    public Stage(Network network, Scratch scratch, Manifests manifests, Image image, string secret)
    {
        (_network, _scratch, _manifests, _image, _secret) = (network, scratch, manifests, image, secret);
        scratch.Write("etc/hosts", "");
        scratch.Write("etc/nsswitch.conf", "hosts: files\n");
        var handler = network.AddHost().CreateHttpHandler();
        handler.SslOptions.RemoteCertificateValidationCallback = (_, _, _, _) => true;
        _kubelet = new HttpClient(handler);
    }

    /// <summary>Where the claim of this name is kept from one pod to the next.</summary>
    public string Claim(string name) => _scratch[$"claims/{name}"];

    /// <summary>Makes the headless Service's name lead to this pod, or nowhere.</summary>
    public void PointServiceAt(Pod? pod) =>
        _scratch.Write("etc/hosts", pod is null ? "" : $"{pod.Host.Address} {_manifests.One<V1Service>().Name()}\n");

    /// <param name="template">From the manifests.</param>
    /// <param name="command">In place of the image's entry point and the template's arguments.</param>
    public Pod Start(V1PodTemplateSpec template, params string[] command)
    {
        var (spec, container, host) = (template.Spec, template.Spec.Containers.Single(), _network.AddHost());
        var user = spec.SecurityContext;
        var folder = _scratch[$"pods/{host.Address}"];
        var dotnet = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../.."));
        var process = EnSweepProcess.StartProgram(
        [
            .. host.Launcher, "unshare", "--mount", "--propagation", "private", "sh", "-c", EnterContainer, "sh",
            Directory.CreateDirectory($"{folder}/root").FullName,
            Mode(container.SecurityContext.ReadOnlyRootFilesystem),
            .. BaseImage.Where(Path.Exists).SelectMany(path => new[] { path, path, "ro" }),
            dotnet, "/dotnet", "ro", _image.App, Image.AppPath, "ro", _scratch["etc"], "/etc", "ro",
            .. container.VolumeMounts.SelectMany(mount =>
                new[] { Volume(spec, mount.Name, folder), mount.MountPath, Mode(mount.ReadOnlyProperty) }),
            "--",
            "setpriv", $"--reuid={user.RunAsUser}", $"--regid={user.RunAsGroup}", $"--groups={user.FsGroup}",
            "--no-new-privs", "--bounding-set=-all",
            "env", "-i", $"--chdir={_image.WorkingDirectory}", "DOTNET_ROOT=/dotnet", "PATH=/usr/bin:/bin",
            .. _image.Variables,
            .. container.Env.Select(variable => $"{variable.Name}={ValueOf(variable, container, host)}"),
            .. command.Length > 0 ? command : [.. container.Command ?? _image.Entrypoint, .. container.Args],
        ]);
        _processes.Add(process);
        return new Pod(spec, host, process, _kubelet);
    }

    public void Dispose()
    {
        _processes.ForEach(process => process.Dispose());
        _kubelet.Dispose();
    }

    private static string Mode(bool? readOnly) => readOnly == true ? "ro" : "rw";

    private static string ValueOf(V1EnvVar env, V1Container container, NetworkHost host) => env.ValueFrom switch
    {
        null => env.Value,
        { FieldRef.FieldPath: "status.podIP" } => host.Address,
        { ResourceFieldRef: { Resource: "limits.cpu", Divisor: null } } =>
            Math.Ceiling(container.Resources.Limits["cpu"].ToDecimal()).ToString(CultureInfo.InvariantCulture),
        _ => throw new NotSupportedException($"The stage cannot supply {env.Name}."),
    };

    /// <summary>A folder that holds the volume, owned by root and the pod's <c>fsGroup</c> as in Kubernetes.</summary>
    private string Volume(V1PodSpec spec, string name, string podFolder)
    {
        var volume = spec.Volumes.SingleOrDefault(each => each.Name == name);
        var folder = Directory.CreateDirectory(volume is null ? Claim(name) : $"{podFolder}/{name}").FullName;
        switch (volume)
        {
            case null:
                Assert.Contains(
                    _manifests.One<V1StatefulSet>().Spec.VolumeClaimTemplates, claim => claim.Name() == name);
                break;
            case { Secret: { } secret }:
                var items = secret.Items?.Select(item => (item.Key, item.Path))
                    ?? Directory.GetFiles(_secret).Select(Path.GetFileName).Select(key => (key!, key!));
                var mode = Convert.ToString(secret.DefaultMode!.Value, 8);
                foreach (var (key, path) in items)
                    Tool.Run("install", $"--mode={mode}", $"{_secret}/{key}", $"{folder}/{path}");
                break;
            case { ConfigMap: { } source }:
                foreach (var (key, text) in _manifests.All<V1ConfigMap>().Single(map => map.Name() == source.Name).Data)
                    File.WriteAllText($"{folder}/{key}", text);
                break;
            default:
                Assert.NotNull(volume.EmptyDir);
                break;
        }

        Tool.Run("chgrp", "--recursive", $"{spec.SecurityContext.FsGroup}", folder);
        Tool.Run("chmod", "2770", folder);
        return folder;
    }
}
