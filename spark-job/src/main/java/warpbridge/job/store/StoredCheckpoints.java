package warpbridge.job.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.zip.CRC32;
import warpbridge.internal.engine.Checkpoints;

/**
 * Checkpoints as files in the result folder. A file is the text "WBCK", the format version, the run's fingerprint and
 * the stage's name, the content, and a CRC-32 of all that. One that differs in any of these is as if absent.
 */
public final class StoredCheckpoints implements Checkpoints {
    private static final String FOLDER = ResultFolder.WORK + "/checkpoints";
    private static final String SUFFIX = ".checkpoint";
    private static final byte[] MAGIC = "WBCK".getBytes(StandardCharsets.US_ASCII);
    private static final int FORMAT = 1;

    private final ResultFolder results;
    private final Folder folder;
    private final String fingerprint;
    private final List<String> resumed = new CopyOnWriteArrayList<>();

    StoredCheckpoints(ResultFolder results, Folder folder, String fingerprint) {
        this.results = results;
        this.folder = folder;
        this.fingerprint = fingerprint;
    }

    @Override
    public Optional<byte[]> load(String name) {
        try {
            Optional<byte[]> content = folder.read(file(name)).flatMap(bytes -> decode(bytes, name));
            content.ifPresent(found -> resumed.add(name));
            return content;
        } catch (IOException e) {
            // A stage that cannot be read is computed again.
            return Optional.empty();
        }
    }

    @Override
    public synchronized void save(String name, Supplier<byte[]> content) {
        results.replace(file(name), encode(name, content.get()));
    }

    /** The stages that were taken from an earlier attempt. */
    public List<String> resumed() {
        return List.copyOf(resumed);
    }

    /** Removes the folder's checkpoints, once it has a result. */
    public void clear() {
        try {
            for (String name : folder.list(FOLDER)) {
                if (name.endsWith(SUFFIX)) {
                    folder.delete(FOLDER + "/" + name);
                }
            }
        } catch (IOException e) {
            // The result stands, and a checkpoint that is left does no harm.
        }
    }

    /** Named after the fingerprint too, so that a mistyped command does not overwrite a long run's checkpoints. */
    private String file(String name) {
        return FOLDER + "/" + name + "-" + fingerprint.substring(0, Math.min(12, fingerprint.length())) + SUFFIX;
    }

    private byte[] header(String name) {
        byte[] key = (fingerprint + " " + name).getBytes(StandardCharsets.UTF_8);
        return ByteBuffer.allocate(MAGIC.length + 2 * Integer.BYTES + key.length)
                .put(MAGIC)
                .putInt(FORMAT)
                .putInt(key.length)
                .put(key)
                .array();
    }

    private byte[] encode(String name, byte[] content) {
        byte[] header = header(name);
        ByteBuffer file = ByteBuffer.allocate(header.length + content.length + Integer.BYTES)
                .put(header)
                .put(content);
        return file.putInt(checksum(file.array(), file.position())).array();
    }

    private Optional<byte[]> decode(byte[] file, String name) {
        byte[] header = header(name);
        int end = file.length - Integer.BYTES;
        boolean whole = end >= header.length
                && Arrays.equals(file, 0, header.length, header, 0, header.length)
                && ByteBuffer.wrap(file).getInt(end) == checksum(file, end);
        return whole ? Optional.of(Arrays.copyOfRange(file, header.length, end)) : Optional.empty();
    }

    private static int checksum(byte[] bytes, int length) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, length);
        return (int) crc.getValue();
    }
}
