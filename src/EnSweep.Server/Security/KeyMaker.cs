using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace EnSweep.Server.Security;

/// <summary>Makes the files of a <see cref="KeyFolder"/>.</summary>
public static class KeyMaker
{
    private const int ValidYears = 10;
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
    private const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    /// <summary>
    /// Writes a new authority, the certificate that all nodes share, and a token. The authority's own key is thrown
    /// away, so nothing else can ever be signed by it.
    /// </summary>
    /// <param name="folder">Must hold none of the files yet.</param>
    /// <param name="names">The names and addresses under which browsers and curl will accept the certificate.</param>
    public static void Write(string folder, IEnumerable<string> names)
    {
        var from = DateTimeOffset.UtcNow.AddDays(-1);   // a node's clock may lag
        var until = from.AddYears(ValidYears);
        using var authorityKey = RSA.Create(2048);
        using var nodeKey = RSA.Create(2048);
        using var authority = AuthorityRequest(authorityKey).CreateSelfSigned(from, until);
        using var node = NodeRequest(nodeKey, authority, names)
            .Create(authority, from, until, RandomNumberGenerator.GetBytes(16));

        Directory.CreateDirectory(folder);
        Save(folder, KeyFolder.AuthorityFile, authority.ExportCertificatePem());
        Save(folder, KeyFolder.CertificateFile, node.ExportCertificatePem());
        Save(folder, KeyFolder.KeyFile, nodeKey.ExportPkcs8PrivateKeyPem());
        Save(folder, KeyFolder.TokenFile, RandomNumberGenerator.GetHexString(64, lowercase: true));
    }

    private static CertificateRequest AuthorityRequest(RSA key)
    {
        var name = $"CN=EnSweep authority {RandomNumberGenerator.GetHexString(8)}";
        var request = new CertificateRequest(name, key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(0));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }

    private static CertificateRequest NodeRequest(RSA key, X509Certificate2 authority, IEnumerable<string> names)
    {
        var alternatives = new SubjectAlternativeNameBuilder();
        foreach (var name in names)
        {
            if (IPAddress.TryParse(name, out var address))
                alternatives.AddIpAddress(address);
            else
                alternatives.AddDnsName(name);
        }

        var request = new CertificateRequest("CN=ensweep", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        request.CertificateExtensions.Add(alternatives.Build());
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(
            X509KeyUsageFlags.DigitalSignature | X509KeyUsageFlags.KeyEncipherment, critical: true));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension(
            [new Oid(ServerAuthentication), new Oid(ClientAuthentication)], critical: false));
        request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(
            authority, includeKeyIdentifier: true, includeIssuerAndSerial: false));
        return request;
    }

    private static void Save(string folder, string file, string text)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        using var writer = new StreamWriter(Path.Combine(folder, file), options);
        writer.Write(text + "\n");
    }
}
