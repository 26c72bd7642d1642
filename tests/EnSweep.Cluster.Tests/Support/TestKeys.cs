using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace EnSweep.Cluster.Tests.Support;

internal static class TestKeys
{
    private static readonly ConcurrentDictionary<string, NodeKeys> Made = new();

    /// <summary>One set for each label. All have the same names, so only the signatures tell them apart.</summary>
    public static NodeKeys Of(string label) => Made.GetOrAdd(label, _ =>
    {
        var now = DateTimeOffset.UtcNow;
        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var authorityRequest = new CertificateRequest("CN=authority", authorityKey, HashAlgorithmName.SHA256);
        authorityRequest.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, true));
        var authority = authorityRequest.CreateSelfSigned(now.AddDays(-2), now.AddDays(2));

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var signed = new CertificateRequest("CN=node", key, HashAlgorithmName.SHA256)
            .Create(authority, now.AddDays(-1), now.AddDays(1), [1]);
        using var withKey = signed.CopyWithPrivateKey(key);
        return new NodeKeys(X509CertificateLoader.LoadPkcs12(withKey.Export(X509ContentType.Pkcs12), null), authority);
    });
}
