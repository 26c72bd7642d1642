using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using EnSweep.Input;

namespace EnSweep.Programs;

/// <summary>What a program says of itself when it starts.</summary>
/// <param name="Version">Part of each run's identity.</param>
/// <param name="InitialState">Its length is the model's size.</param>
/// <param name="ObservedSites">For each value of its own observation operator, the variable it lies at.</param>
internal sealed record Greeting(string Version, double[] InitialState, int[] ObservedSites);

/// <summary>A request: advance the members by so many steps, or with <see cref="Observe"/>, apply H to them.</summary>
internal readonly record struct Request(int Members, int Steps)
{
    public static Request Observe(int members) => new(members, 0);
}

/// <summary>
/// Our end of the protocol in docs/own-model.md. Every message starts and ends with a tag, so that stray output is
/// noticed and never taken for numbers. .NET and the protocol are both little-endian.
/// </summary>
/// <exception cref="InvalidDataException">The message completes "the model ...".</exception>
/// <exception cref="IOException">A pipe has closed.</exception>
internal sealed class Protocol(Stream requests, Stream answers)
{
    private const int Number = 1;
    private const int LargestSize = 1_000_000;
    private const int LongestVersion = 200;
    private const int RequestHeader = 12;

    private readonly byte[] _arrived = new byte[1 << 16];
    private Memory<byte> _unread;
    private byte[] _request = [];

    public Greeting ReadGreeting()
    {
        Expect("ENSW"u8, "its greeting");
        if (ReadInteger() is not Number and var spoken)
            throw new InvalidDataException($"speaks protocol {spoken}, and this ensweep speaks {Number}.");

        var state = new double[ReadCount("variables", 1, LargestSize)];
        var sites = new int[ReadCount("observed values", 0, LargestSize)];
        var version = new byte[ReadCount("bytes of version", 1, LongestVersion)];
        Read(MemoryMarshal.AsBytes(state.AsSpan()));
        Read(MemoryMarshal.AsBytes(sites.AsSpan()));
        Read(version);
        Expect("OVER"u8, "the end of its greeting");

        var text = Encoding.UTF8.GetString(version).Trim();
        if (!Utf8.IsValid(version) || text.Length == 0 || text.Any(char.IsControl))
            throw new InvalidDataException($"declared the version {Wording.Quote(text)}. Give one line of UTF-8 text.");
        if (!state.All(double.IsFinite))
            throw new InvalidDataException("declared an initial state that is not finite.");
        if (sites.Any(site => site < -1 || site >= state.Length))
            throw new InvalidDataException($"declared an observation's site outside 0 to {state.Length - 1}.");
        return new Greeting(text, state, sites);
    }

    /// <summary>Both spans hold one member after another.</summary>
    public void Exchange(Request request, ReadOnlySpan<double> states, Span<double> results)
    {
        Send(request, MemoryMarshal.AsBytes(states));
        Expect("DATA"u8, "an answer");
        if (ReadInteger() is var count && count != results.Length)
        {
            throw new InvalidDataException(
                $"answered with the wrong size: {count} numbers, where {request.Members} x "
                + $"{results.Length / request.Members} = {results.Length} were due.");
        }

        Read(MemoryMarshal.AsBytes(results));
        Expect("OVER"u8, "the end of an answer");
    }

    /// <summary>One write, so that the program wakes once.</summary>
    private void Send(Request request, ReadOnlySpan<byte> states)
    {
        var length = RequestHeader + states.Length;
        if (_request.Length < length)
            _request = new byte[length];
        (request.Steps == 0 ? "OBSV"u8 : "STEP"u8).CopyTo(_request);
        BinaryPrimitives.WriteInt32LittleEndian(_request.AsSpan(4), request.Members);
        BinaryPrimitives.WriteInt32LittleEndian(_request.AsSpan(8), request.Steps);
        states.CopyTo(_request.AsSpan(RequestHeader));
        requests.Write(_request, 0, length);
        requests.Flush();
    }

    /// <summary>Byte by byte, since a stray line may be shorter than the tag.</summary>
    private void Expect(ReadOnlySpan<byte> tag, string what)
    {
        for (var i = 0; i < tag.Length; i++)
        {
            var unread = Unread();
            if (unread[0] != tag[i])
                throw new InvalidDataException(Stray([.. tag[..i], .. unread], what));
            _unread = _unread[1..];
        }
    }

    private static string Stray(ReadOnlySpan<byte> output, string what)
    {
        var line = output.TrimStart("\r\n"u8);
        line = line.IndexOfAny("\r\n"u8) is >= 0 and var end ? line[..end] : line;
        return Utf8.IsValid(line) && !line.Contains((byte)0)
            ? $"printed {Wording.Quote(Encoding.UTF8.GetString(line))} to stdout in place of {what}. "
                + "Print to stderr only."
            : $"wrote other bytes to stdout in place of {what}: it sent the wrong size, or printed to stdout.";
    }

    private int ReadCount(string what, int least, int most) =>
        ReadInteger() is var count && count >= least && count <= most
        ? count
        : throw new InvalidDataException($"declared {count} {what}. The range is {least} to {most:N0}.");

    private int ReadInteger()
    {
        Span<byte> bytes = stackalloc byte[sizeof(int)];
        Read(bytes);
        return BinaryPrimitives.ReadInt32LittleEndian(bytes);
    }

    private void Read(Span<byte> into)
    {
        while (!into.IsEmpty)
        {
            var count = Math.Min(Unread().Length, into.Length);
            _unread.Span[..count].CopyTo(into);
            _unread = _unread[count..];
            into = into[count..];
        }
    }

    /// <summary>What has arrived, after waiting for at least a byte.</summary>
    private Span<byte> Unread()
    {
        if (_unread.IsEmpty)
            _unread = _arrived.AsMemory(0, answers.ReadAtLeast(_arrived, 1));
        return _unread.Span;
    }
}
