package warpbridge.job.text;

import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.run.InputException;

/** Reads a whole data, settings or mixture file, however it was saved. */
public final class TextFiles {
    private static final int MAX_BYTES = 256 << 20;

    /** The bytes, the text and what is parsed from it must all fit in the heap. */
    private static final int HEAP_PER_BYTE = 12;

    private TextFiles() {}

    /**
     * The text, with no byte-order mark and with every line ending in a line feed.
     *
     * @param hadoop may be null, as for {@link InputFiles#on}
     */
    public static String read(String path, HadoopSettings hadoop) {
        return read(InputFiles.on(hadoop).file(path));
    }

    public static String read(InputFile file) {
        int limit = (int) Math.min(MAX_BYTES, Runtime.getRuntime().maxMemory() / HEAP_PER_BYTE);
        // A pipe has no size, and can be read only once.
        try (InputStream in = file.size() == 0 && file.isLocal()
                ? Channels.newInputStream(file.channel())
                : DecodedContent.of(file).open(0)) {
            byte[] bytes = file.size() > limit ? null : in.readNBytes(limit + 1);
            if (bytes == null || bytes.length > limit) {
                throw new InputException(
                        file.name(),
                        "the file is larger than the limit of " + (limit >> 20) + " MB",
                        limit < MAX_BYTES
                                ? "Check that it is the right file, or give Java more memory."
                                : "Check that it is the right file.");
            }
            String text = Encodings.decode(bytes, Bytes.markLength(bytes, bytes.length), bytes.length);
            if (text.indexOf('\0') >= 0) {
                throw new InputException(file.name(), "this is not a text file", "Save it as plain text.");
            }
            return text.replace("\r\n", "\n").replace('\r', '\n');
        } catch (IOException e) {
            throw file.unreadable(e);
        }
    }
}
