using System.CommandLine;
using EnSweep.Cli.Nodes;
using EnSweep.Input;
using EnSweep.Server.Security;

namespace EnSweep.Cli.Tests.Security;

public sealed class KeyTests : IDisposable
{
    private readonly string _root = Directory.CreateTempSubdirectory("ensweep-test-").FullName;

    [Fact]
    public void The_certificate_is_for_the_given_names_and_localhost_and_no_other()
    {
        var folder = Make("keys", "--name", "Head.example", "--name", "192.0.2.7");
        using var certificate = new KeyFolder(folder).ReadCertificate();

        Assert.True(certificate.HasPrivateKey);
        Assert.All(
            ["head.example", "192.0.2.7", "localhost", "127.0.0.1"],
            name => Assert.True(certificate.MatchesHostname(name)));
        Assert.False(certificate.MatchesHostname("other.example"));
    }

    [Fact]
    public void Only_the_owner_can_read_the_keys()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Needs POSIX file modes.");
            return;
        }

        var files = Directory.GetFiles(Make("keys"));
        Assert.Equal(["ca.crt", "tls.crt", "tls.key", "token"], files.Select(Path.GetFileName).Order());
        foreach (var file in files)
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(file));
    }

    [Fact]
    public void Making_keys_again_never_replaces_them()
    {
        var folder = Make("keys");
        var before = Directory.GetFiles(folder).Select(File.ReadAllText).ToList();

        Make("keys");
        var refusal = Assert.Throws<BadInputException>(() => Make("keys", "--name", "new.example"));

        Assert.Contains("not made for new.example", refusal.Message);
        Assert.Equal(before, Directory.GetFiles(folder).Select(File.ReadAllText));
    }

    [Theory]
    [InlineData("ca.crt", "tls.crt: ca.crt does not vouch for this certificate")]
    [InlineData("tls.key", "tls.key: this is not the key of tls.crt")]
    public void A_file_of_another_cluster_is_found_out(string file, string message)
    {
        var ours = Make("ours");
        File.Copy(Path.Combine(Make("theirs"), file), Path.Combine(ours, file), overwrite: true);

        Assert.Contains(message, Assert.Throws<BadInputException>(new KeyFolder(ours).ReadCertificate).Message);
    }

    [Theory]
    [InlineData("")]
    [InlineData("short\n")]
    [InlineData("two words of enough length")]
    public void A_token_that_would_not_protect_is_refused(string token)
    {
        File.WriteAllText(Path.Combine(_root, "token"), token);
        Assert.Throws<BadInputException>(new KeyFolder(_root).ReadToken);
    }

    [Fact]
    public void A_token_saved_by_notepad_is_the_same_token()
    {
        File.WriteAllText(Path.Combine(_root, "token"), "\uFEFF0123456789abcdef\r\n");
        Assert.Equal("0123456789abcdef", new KeyFolder(_root).ReadToken());
    }

    public void Dispose() => Directory.Delete(_root, recursive: true);

    private string Make(string name, params string[] flags)
    {
        var folder = Path.Combine(_root, name);
        var settings = new InvocationConfiguration { EnableDefaultExceptionHandler = false, Output = TextWriter.Null };
        Assert.Equal(0, new RootCommand { KeysCommand.Create() }.Parse(["keys", folder, .. flags]).Invoke(settings));
        return folder;
    }
}
