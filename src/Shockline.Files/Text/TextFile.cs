using System.Text;
using System.Text.Unicode;

namespace Shockline.Files;

/// <summary>The one place where text is read: any common encoding and line end comes out as plain lines.</summary>
internal static class TextFile
{
    private static readonly int[] DoubleBytePages = [932, 950, 936];

    /// <exception cref="InputException">The file cannot be read, is too large, or is not text.</exception>
    public static string Read(string path, int mostBytes)
    {
        try
        {
            if (Directory.Exists(path))
                throw new InputException(path, "this is a folder. Name a file.");
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            var bytes = new MemoryStream();
            var block = new byte[1 << 16];
            bool isTooLarge = file.CanSeek && file.Length > mostBytes;
            for (int count; !isTooLarge && (count = file.Read(block)) > 0; isTooLarge = bytes.Length > mostBytes)
                bytes.Write(block, 0, count);
            return isTooLarge
                ? throw new InputException(
                    path,
                    $"the file is larger than the limit of {mostBytes >> 20} MB. Check that it is the right file, or thin its data."
                )
                : Decode(bytes.GetBuffer().AsSpan(0, (int)bytes.Length), path);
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

    public static string Decode(ReadOnlySpan<byte> bytes, string name)
    {
        string text = EncodingOf(bytes).GetString(bytes).Replace("\uFEFF", "", StringComparison.Ordinal).TrimEnd('\0', '\x1A');
        if (text.Contains('\0', StringComparison.Ordinal) || text.StartsWith("{\\rtf", StringComparison.Ordinal))
            throw new InputException(name, "this is not plain text. Save it as text, or a spreadsheet as CSV.");
        return text.Replace("\r\r\n", "\n", StringComparison.Ordinal)
            .ReplaceLineEndings("\n")
            .Replace('\u00A0', ' ')
            .Replace('\u202F', ' ');
    }

    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes)
    {
        // Without a byte-order mark, wide text still shows by the zeros in its ASCII letters.
        int even = 0,
            odd = 0,
            sampled = Math.Min(bytes.Length, 400);
        for (int k = 0; k < sampled; k++)
            (even, odd) =
                bytes[k] != 0 ? (even, odd)
                : k % 2 == 0 ? (even + 1, odd)
                : (even, odd + 1);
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
            _ => DoubleByte(bytes) ?? CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        };
    }

    // In the Japanese and Chinese code pages a letter's second byte can be a backslash, which TOML would take for an escape.
    private static Encoding? DoubleByte(ReadOnlySpan<byte> bytes)
    {
        byte[] all = bytes.ToArray();
        bool ReadsAs(Encoding encoding) => encoding.GetBytes(encoding.GetString(all)).AsSpan().SequenceEqual(all);
        return Enumerable.Range(1, all.Length - 1).Any(k => all[k] == '\\' && all[k - 1] > 0x80)
            ? DoubleBytePages.Select(page => CodePagesEncodingProvider.Instance.GetEncoding(page)!).FirstOrDefault(ReadsAs)
            : null;
    }
}
