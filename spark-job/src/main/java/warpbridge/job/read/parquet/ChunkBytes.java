package warpbridge.job.read.parquet;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;

/** The bytes of one column chunk, read ahead through a channel that all the file's columns share. */
final class ChunkBytes extends InputStream {
    private static final byte[] EMPTY = {};

    private final SeekableByteChannel channel;
    private final long end;
    private final int readAhead;
    private byte[] buffer = EMPTY;
    private long bufferStart;
    private int filled;
    private long position;

    ChunkBytes(SeekableByteChannel channel, long start, long end, int readAhead) {
        this.channel = channel;
        this.end = end;
        this.readAhead = (int) Math.max(1, Math.min(readAhead, end - start));
        position = start;
    }

    static void readFully(SeekableByteChannel channel, long position, byte[] target, int from, int length)
            throws IOException {
        ByteBuffer bytes = ByteBuffer.wrap(target, from, length);
        channel.position(position);
        while (bytes.hasRemaining()) {
            if (channel.read(bytes) < 0) {
                throw new EOFException();
            }
        }
    }

    long position() {
        return position;
    }

    void seek(long next) {
        position = next;
    }

    long remaining() {
        return end - position;
    }

    long heldBytes() {
        return buffer.length;
    }

    void release() {
        buffer = EMPTY;
        filled = 0;
    }

    @Override
    public int read() throws IOException {
        if (remaining() <= 0) {
            return -1;
        }
        if (!isBuffered()) {
            fill();
        }
        return buffer[(int) (position++ - bufferStart)] & 0xff;
    }

    @Override
    public int read(byte[] target, int from, int length) throws IOException {
        if (remaining() <= 0) {
            return length == 0 ? 0 : -1;
        }
        int count = (int) Math.min(length, remaining());
        if (!isBuffered() && count >= readAhead) {
            readFully(channel, position, target, from, count);
        } else {
            if (!isBuffered()) {
                fill();
            }
            count = (int) Math.min(count, bufferStart + filled - position);
            System.arraycopy(buffer, (int) (position - bufferStart), target, from, count);
        }
        position += count;
        return count;
    }

    private boolean isBuffered() {
        return position >= bufferStart && position < bufferStart + filled;
    }

    private void fill() throws IOException {
        buffer = buffer.length == 0 ? new byte[readAhead] : buffer;
        bufferStart = position;
        filled = (int) Math.min(readAhead, remaining());
        readFully(channel, position, buffer, 0, filled);
    }
}
