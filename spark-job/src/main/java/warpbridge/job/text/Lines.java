package warpbridge.job.text;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;

/** A cursor over lines that end in any of the three ways. The current line lies in a shared buffer. */
public final class Lines implements Closeable {
    public static final int MAX_BYTES = 16 << 20;

    private static final int FIRST_BUFFER = 1 << 12;
    private static final int USUAL_BUFFER = 1 << 16;

    private final InputStream in;
    private byte[] buffer = new byte[FIRST_BUFFER];
    private long bufferOffset;
    private int filled;
    private int start;
    private int end;
    private int next;
    private long number;
    private boolean exhausted;

    /** Says that the line after the current one is longer than {@link #MAX_BYTES}. */
    public static final class TooLong extends IOException {
        TooLong() {
            super("a line is longer than the limit of " + (MAX_BYTES >> 20) + " MB");
        }
    }

    public Lines(DecodedContent content) throws IOException {
        this(content, 0);
    }

    private Lines(DecodedContent content, long offset) throws IOException {
        in = content.open(offset);
        bufferOffset = offset;
    }

    /** The lines that start at or after a positive offset, numbered from there. */
    public static Lines from(DecodedContent content, long offset) throws IOException {
        Lines lines = new Lines(content, offset - 1);
        try {
            lines.advance();
        } catch (TooLong e) {
            // Whoever reads the line's start reports it.
            lines.exhausted = true;
            lines.next = lines.filled;
        } catch (IOException e) {
            lines.close();
            throw e;
        }
        lines.number = 0;
        return lines;
    }

    /** Moves to the next line, if there is one. */
    public boolean advance() throws IOException {
        int stop = Bytes.lineEnd(buffer, next, filled);
        // The byte after a line end is needed too, to tell CR from CR LF.
        while (stop + 1 >= filled && !exhausted) {
            int searched = stop - next;
            refill();
            stop = Bytes.lineEnd(buffer, searched, filled);
        }
        if (next == filled) {
            return false;
        }
        start = next + (nextOffset() == 0 ? Bytes.markLength(buffer, stop) : 0);
        end = stop;
        boolean pair = stop + 1 < filled && buffer[stop] == '\r' && buffer[stop + 1] == '\n';
        next = Math.min(filled, stop + (pair ? 2 : 1));
        number++;
        return true;
    }

    private void refill() throws IOException {
        int kept = filled - next;
        if (kept > MAX_BYTES + 1) {
            throw new TooLong();
        }
        boolean grow =
                kept > buffer.length / 2 && buffer.length <= MAX_BYTES || filled > 0 && buffer.length < USUAL_BUFFER;
        int larger = buffer.length * 2 >= MAX_BYTES ? MAX_BYTES + 2 : buffer.length * 2;
        byte[] target = grow ? new byte[larger] : buffer;
        System.arraycopy(buffer, next, target, 0, kept);
        buffer = target;
        bufferOffset += next;
        next = 0;
        int count = in.read(buffer, kept, Math.min(buffer.length - kept, Math.max(USUAL_BUFFER, kept / 8)));
        exhausted = count < 0;
        filled = kept + Math.max(count, 0);
    }

    public byte[] buffer() {
        return buffer;
    }

    public int start() {
        return start;
    }

    public int end() {
        return end;
    }

    /** The number of lines passed, the current one included. */
    public long number() {
        return number;
    }

    /** Where the line after the current one starts in the content. */
    public long nextOffset() {
        return bufferOffset + next;
    }

    /** Whether the current line has a line end. */
    public boolean ended() {
        return next > end;
    }

    public String text() {
        return Encodings.decode(buffer, start, end);
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
