using System.Text;
using System.Text.Unicode;

namespace Shockline.Files;

/// <summary>The one place where text is read: any common encoding and line end comes out as plain lines.</summary>
internal static class TextFile
{
    // Enough of a file's start to show whether every other byte is zero.
    private const int SampledBytes = 400;

    private const int WesternPage = 1252;

    // Japanese, and traditional and simplified Chinese.
    private static readonly int[] DoubleBytePages = [932, 950, 936];

    // In this order. Fingerprints are taken of the result, so stored checkpoints and datasets depend on it.
    private static readonly (string Text, char Plain)[] Respellings =
    [
        ("\r\r\n", '\n'),
        ("\r\n", '\n'),
        ("\r", '\n'),
        ("\f", '\n'),
        ("\u0085", '\n'),
        ("\u2028", '\n'),
        ("\u2029", '\n'),
        ("\u00A0", ' '),
        ("\u202F", ' '),
    ];

    /// <inheritdoc cref="ReadUtf8"/>
    public static string Read(string path, int mostBytes) => Encoding.UTF8.GetString(ReadUtf8(path, mostBytes).Span);

    /// <summary>The file's text. As UTF-8 it takes half the room of a string, and most files need no copy.</summary>
    /// <exception cref="InputException">The file cannot be read, is too large, or is not text.</exception>
    public static ReadOnlyMemory<byte> ReadUtf8(string path, int mostBytes)
    {
        try
        {
            if (Directory.Exists(path))
                throw new InputException(path, "this is a folder. Name a file.");
            using var file = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete
            );
            long length = file.CanSeek ? file.Length : 0;
            if (length <= mostBytes && ReadUpTo(file, (int)length, mostBytes) is { } bytes)
                return Decode(bytes, path);
            throw new InputException(
                path,
                $"the file is larger than the limit of {mostBytes >> 20} MB. Check that it is the right file, or thin its data."
            );
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException(path, "there is no such file. Check its name and folder.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, $"the file cannot be read: {error.Message}");
        }
    }

    /// <summary>Plain UTF-8, for which it may overwrite <paramref name="bytes"/>.</summary>
    public static ReadOnlyMemory<byte> Decode(ArraySegment<byte> bytes, string name)
    {
        Encoding encoding = EncodingOf(bytes);
        Memory<byte> text = encoding == Encoding.UTF8 && Utf8.IsValid(bytes) ? bytes : Transcode(bytes, encoding);
        text = Replace(text, "\uFEFF"u8, []).TrimEnd("\0\x1A"u8);
        if (text.Span.Contains((byte)0) || text.Span.StartsWith("{\\rtf"u8))
            throw new InputException(name, "this is not plain text. Save it as text, or a spreadsheet as CSV.");
        foreach (var (other, plain) in Respellings)
            text = Replace(text, Encoding.UTF8.GetBytes(other), [(byte)plain]);
        return text;
    }

    private static ArraySegment<byte>? ReadUpTo(Stream stream, int expectedBytes, int mostBytes)
    {
        var bytes = new MemoryStream(expectedBytes);
        var block = new byte[1 << 16];
        for (int count; (count = stream.Read(block)) > 0; )
        {
            if (bytes.Length + count > mostBytes)
                return null;
            bytes.Write(block, 0, count);
        }

        return new(bytes.GetBuffer(), 0, (int)bytes.Length);
    }

    private static ArraySegment<byte> Transcode(ArraySegment<byte> bytes, Encoding encoding)
    {
        using var source = new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count);
        using Stream utf8 = Encoding.CreateTranscodingStream(source, encoding, Encoding.UTF8);

        // The digits of a table take a byte each, and this leaves room for a title in any script.
        const int Spare = 1 << 16;
        return ReadUpTo(utf8, encoding.GetCharCount(bytes) + Spare, Array.MaxLength)!.Value;
    }

    // In place, so the replacement must be no longer than what it replaces.
    private static Memory<byte> Replace(Memory<byte> text, ReadOnlySpan<byte> what, ReadOnlySpan<byte> with)
    {
        Span<byte> bytes = text.Span;
        int read = 0,
            written = 0;
        for (int gap; (gap = bytes[read..].IndexOf(what)) >= 0; read += gap + what.Length)
        {
            bytes.Slice(read, gap).CopyTo(bytes[written..]);
            with.CopyTo(bytes[(written + gap)..]);
            written += gap + with.Length;
        }

        bytes[read..].CopyTo(bytes[written..]);
        return text[..(written + bytes.Length - read)];
    }

    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes)
    {
        // Without a byte-order mark, wide text still shows by the zeros in its ASCII letters.
        int even = 0,
            odd = 0,
            sampled = Math.Min(bytes.Length, SampledBytes);
        for (int k = 0; k < sampled; k++)
        {
            even += bytes[k] == 0 && k % 2 == 0 ? 1 : 0;
            odd += bytes[k] == 0 && k % 2 == 1 ? 1 : 0;
        }

        return bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ when odd > sampled / 4 && even <= odd / 8 => Encoding.Unicode,
            _ when even > sampled / 4 && odd <= even / 8 => Encoding.BigEndianUnicode,
            _ when Utf8.IsValid(bytes) || bytes is [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,

            // Code pages agree on digits and signs, so a wrong guess can only garble a title or a comment.
            _ => DoubleByte(bytes) ?? CodePagesEncodingProvider.Instance.GetEncoding(WesternPage)!,
        };
    }

    // In the Japanese and Chinese code pages a letter's second byte can be a backslash, which TOML would take for an escape.
    private static Encoding? DoubleByte(ReadOnlySpan<byte> bytes)
    {
        bool hasSecondByte = false;
        for (int k = 1; k < bytes.Length && !hasSecondByte; k++)
            hasSecondByte = bytes[k] == '\\' && bytes[k - 1] > 0x80;
        if (!hasSecondByte)
            return null;
        byte[] all = bytes.ToArray();
        bool ReadsAs(Encoding encoding) => encoding.GetBytes(encoding.GetString(all)).AsSpan().SequenceEqual(all);
        return DoubleBytePages
            .Select(page => CodePagesEncodingProvider.Instance.GetEncoding(page)!)
            .FirstOrDefault(ReadsAs);
    }
}
