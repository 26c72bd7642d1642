using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using EnSweep.EndToEnd.Tests.Support;
using PuppeteerSharp;

namespace EnSweep.EndToEnd.Tests.Service;

/// <summary>One tab of headless Chromium that can reach only this machine, and what the page did.</summary>
internal sealed class Browser(IBrowser browser, IPage page) : IAsyncDisposable
{
    public IPage Page => page;

    public ConcurrentQueue<string> Requests { get; } = [];

    /// <summary>Exceptions of scripts, and what the console shows in red.</summary>
    public ConcurrentQueue<string> Errors { get; } = [];

    public static async Task<Browser> StartAsync(string downloads)
    {
        var browser = await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = Machine.Require("chromium", "chromium-browser", "google-chrome"),
            AcceptInsecureCerts = true,   // as a user does who has not imported the cluster's authority
            Timeout = (int)Wait.Patience.TotalMilliseconds,
            Args =
            [
                "--disable-gpu", "--disable-quic", "--disable-component-update", "--no-proxy-server",
                "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost\"",
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            ],
        });
        var tab = new Browser(browser, await browser.NewPageAsync());
        tab.Page.DefaultTimeout = (int)Wait.Patience.TotalMilliseconds;
        tab.Page.Request += (_, sent) => tab.Requests.Enqueue(sent.Request.Url);
        tab.Page.PageError += (_, error) => tab.Errors.Enqueue(error.Message);
        tab.Page.Console += (_, line) =>
        {
            if (line.Message.Type == ConsoleType.Error)
                tab.Errors.Enqueue(line.Message.Text);
        };
        await tab.Page.Client.SendAsync(
            "Browser.setDownloadBehavior", new { behavior = "allow", downloadPath = downloads });
        return tab;
    }

    /// <summary>What a person can read on the page, on one line.</summary>
    public Task<string> TextAsync() =>
        page.EvaluateExpressionAsync<string>(@"document.body.innerText.replace(/\s+/g, ' ')");

    public async Task UntilShownAsync(string pattern)
    {
        var text = "";
        await Wait.Until(
            async () => Regex.IsMatch(text = await TextAsync(), pattern),
            $"the page shows {pattern}",
            () => string.Join('\n', Errors.Prepend(text)));
    }

    public Task UntilFigureShownAsync(string within) =>
        page.WaitForExpressionAsync($"document.querySelector('{within} .figures img')?.naturalWidth > 0");

    public ValueTask DisposeAsync() => browser.DisposeAsync();
}
