using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Shockline.Files;

/// <summary>The first part of a checkpoint.</summary>
/// <param name="Format">The version of this format.</param>
/// <param name="Fingerprint">That of the case which it belongs to.</param>
/// <param name="CsvBytes">How much of solution.csv had been written.</param>
/// <param name="Variables">The field's columns.</param>
/// <param name="Rows">And their length.</param>
/// <param name="Checksum">Of the field.</param>
/// <param name="State">The rest of the run.</param>
internal sealed record CheckpointHeader(
    int Format,
    string Fingerprint,
    long CsvBytes,
    int Variables,
    int Rows,
    ulong Checksum,
    RunState State
);

/// <summary>A paused run on disk: one line of JSON, and then each conserved variable as little-endian doubles.</summary>
internal static class CheckpointFile
{
    public const string FileName = "checkpoint.bin";
    private const int Format = 1;

    public static void Write(OutputFolder folder, Checkpoint checkpoint, string fingerprint, long csvBytes) =>
        folder.Replace(FileName, stream =>
        {
            Field field = checkpoint.Field;
            var header = new CheckpointHeader(
                Format,
                fingerprint,
                csvBytes,
                field.Variables,
                field[0].Length,
                Checksum(field),
                checkpoint.State
            );
            JsonSerializer.Serialize(stream, header, CheckpointJson.Default.CheckpointHeader);
            stream.WriteByte((byte)'\n');
            for (int v = 0; v < field.Variables; v++)
                stream.Write(MemoryMarshal.AsBytes(field[v]));
            ((FileStream)stream).Flush(flushToDisk: true);
        });

    /// <returns>Null if the folder has no checkpoint.</returns>
    /// <exception cref="InputException">It belongs to another case, or is damaged.</exception>
    public static (Checkpoint Checkpoint, long CsvBytes)? Read(string folder, string fingerprint)
    {
        string path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
            return null;
        InputException Refusal(string why) => new(path, $"{why}. Leave out --resume to start again.");
        try
        {
            using FileStream stream = File.OpenRead(path);
            CheckpointHeader header = ReadHeader(stream);
            if (header.Format != Format)
                throw Refusal("a newer version of Shockline wrote this checkpoint");
            if (header.Fingerprint != fingerprint)
                throw Refusal(
                    "the case has changed since this checkpoint was written, so the run cannot go on from it"
                );
            if (
                header is not { Variables: > 0, Rows: > 0, State: not null }
                || stream.Length - stream.Position != (long)sizeof(double) * header.Variables * header.Rows
            )
                throw new JsonException();
            var field = new Field(header.Variables, header.Rows);
            for (int v = 0; v < field.Variables; v++)
                stream.ReadExactly(MemoryMarshal.AsBytes(field[v]));
            var csv = new FileInfo(Path.Combine(folder, SolutionCsv.FileName));
            return Checksum(field) != header.Checksum ? throw new JsonException()
                : !csv.Exists || csv.Length < header.CsvBytes
                    ? throw Refusal(
                        $"the {SolutionCsv.FileName} that belongs to this checkpoint is missing or cut short"
                    )
                : (new Checkpoint(header.State, field), header.CsvBytes);
        }
        catch (JsonException)
        {
            throw Refusal("this checkpoint is damaged");
        }
    }

    /// <summary>The fingerprint of the case that a folder's checkpoint belongs to; null if it is damaged.</summary>
    public static string? FingerprintIn(OutputFolder folder)
    {
        try
        {
            using FileStream stream = File.OpenRead(folder[FileName]);
            return ReadHeader(stream).Fingerprint;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static CheckpointHeader ReadHeader(Stream stream)
    {
        var line = new List<byte>();
        for (int next; (next = stream.ReadByte()) is not ('\n' or -1) && line.Count < Limits.CaseFileBytes; )
            line.Add((byte)next);
        return JsonSerializer.Deserialize(CollectionsMarshal.AsSpan(line), CheckpointJson.Default.CheckpointHeader)
            ?? throw new JsonException();
    }

    private static ulong Checksum(Field field)
    {
        var hash = new XxHash3();
        for (int v = 0; v < field.Variables; v++)
            hash.Append(MemoryMarshal.AsBytes(field[v]));
        return hash.GetCurrentHashAsUInt64();
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals
)]
[JsonSerializable(typeof(CheckpointHeader))]
internal sealed partial class CheckpointJson : JsonSerializerContext;
