package warpbridge.job.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.zip.GZIPInputStream;

/**
 * A file's bytes with gzip undone and UTF-16 turned into UTF-8.
 *
 * @param wide the file's encoding if it has to be transcoded, or null
 * @param signature the first eight bytes after gzip is undone, a character each
 */
public record DecodedContent(InputFile file, boolean gzip, String wide, String signature) implements Serializable {
    public static DecodedContent of(InputFile file) {
        try {
            byte[] head = head(file.stream(0));
            boolean gzip = head.length > 1 && head[0] == 0x1F && head[1] == (byte) 0x8B;
            if (gzip) {
                head = head(new DecodedContent(file, true, null, "").open(0));
            }
            return new DecodedContent(file, gzip, Encodings.wide(head), new String(head, StandardCharsets.ISO_8859_1));
        } catch (IOException e) {
            throw file.unreadable(e);
        }
    }

    private static byte[] head(InputStream in) throws IOException {
        try (in) {
            return in.readNBytes(8);
        }
    }

    /** Whether reading can start in the middle at no cost. */
    public boolean seekable() {
        return !gzip && wide == null;
    }

    public InputStream open(long offset) throws IOException {
        if (seekable()) {
            return file.stream(offset);
        }
        InputStream raw = file.stream(0);
        try {
            InputStream in = gzip ? new GZIPInputStream(raw, 1 << 14) : raw;
            in = wide == null ? in : Encodings.toUtf8(in, wide);
            in.skipNBytes(offset);
            return in;
        } catch (IOException e) {
            raw.close();
            throw e;
        }
    }
}
