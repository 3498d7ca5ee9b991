namespace Shockline.Files;

/// <summary>Passes writes on to a stream that stays open, and notes where the last one went.</summary>
internal sealed class PositionSpy(Stream inner) : Stream
{
    public long LastWrite { get; private set; }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => true;

    public override long Length => inner.Length;

    public override long Position
    {
        get => inner.Position;
        set => inner.Position = value;
    }

    public override void Flush() => inner.Flush();

    public override int Read(byte[] buffer, int offset, int count) => inner.Read(buffer, offset, count);

    public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

    public override void SetLength(long value) => inner.SetLength(value);

    public override void Write(byte[] buffer, int offset, int count)
    {
        LastWrite = inner.Position;
        inner.Write(buffer, offset, count);
    }
}
