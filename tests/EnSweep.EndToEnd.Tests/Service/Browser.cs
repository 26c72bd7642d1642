using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using EnSweep.EndToEnd.Tests.Support;
using PuppeteerSharp;

namespace EnSweep.EndToEnd.Tests.Service;

/// <summary>One tab of headless Chromium that can reach only this machine, and what the page did.</summary>
internal sealed class Browser(IBrowser browser, IPage page) : IAsyncDisposable
{
    public const int Desktop = 1440;
    public const int Phone = 390;

    public IPage Page => page;

    public ConcurrentQueue<string> Requests { get; } = [];

    /// <summary>Exceptions of scripts, and what the console shows in red.</summary>
    public ConcurrentQueue<string> Errors { get; } = [];

    public static async Task<Browser> StartAsync(string downloads, int width = Desktop)
    {
        var browser = await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = Machine.Require("chromium", "chromium-browser", "google-chrome"),
            AcceptInsecureCerts = true,   // as a user does who has not imported the cluster's authority
            DefaultViewport = new() { Width = width, Height = 900 },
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

    /// <summary>The text of each element that matches, on one line.</summary>
    public Task<string[]> TextsAsync(string selector) => page.EvaluateFunctionAsync<string[]>(
        @"selector => [...document.querySelectorAll(selector)].map(e => e.innerText.replace(/\s+/g, ' ').trim())",
        selector);

    /// <summary>Clicks the first match that starts with this text, as soon as there is one.</summary>
    public Task ClickAsync(string selector, string text) => page.WaitForFunctionAsync(
        """
        (selector, text) => {
          const found = [...document.querySelectorAll(selector)].find(e => e.innerText.startsWith(text));
          found?.click();
          return found !== undefined;
        }
        """,
        selector,
        text);

    /// <summary>Moves the mouse to where a plot has these coordinates, which are given in JavaScript.</summary>
    public async Task PointAtAsync(string within, string coordinates)
    {
        var pixel = await page.WaitForFunctionAsync($$"""
            () => {
              const plot = document.querySelector('{{within}} ensweep-plot');
              plot?.scrollIntoView({ block: 'center' });
              const chart = plot && echarts.getInstanceByDom(plot);
              const pixel = chart?.convertToPixel('grid', {{coordinates}});
              return pixel && [plot.getBoundingClientRect().x + pixel[0], plot.getBoundingClientRect().y + pixel[1]];
            }
            """);
        var place = await pixel.JsonValueAsync<decimal[]>();
        await page.Mouse.MoveAsync(place[0], place[1]);
    }

    public async Task ClickHereAsync()
    {
        await page.Mouse.DownAsync();
        await page.Mouse.UpAsync();
    }

    /// <summary>Neither the page nor a dialog scrolls sideways.</summary>
    public async Task AssertFitsAsync() => Assert.Empty(await page.EvaluateExpressionAsync<string[]>("""
        [...document.querySelectorAll('html, dialog')].filter(e => e.scrollWidth > e.clientWidth).map(e => e.tagName)
        """));

    public ValueTask DisposeAsync() => browser.DisposeAsync();
}
