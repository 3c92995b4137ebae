package warpbridge.job.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import warpbridge.internal.engine.Checkpoints;
import warpbridge.internal.engine.StageKey;

/**
 * Checkpoints as files in the result folder. A file is the text "WBCK", the format version, the run's fingerprint and
 * the stage's name, the content, and a CRC-32 of all that. One that differs in any of these is as if absent.
 */
public final class StoredCheckpoints implements Checkpoints {
    private static final String FOLDER = ResultFolder.WORK + "/checkpoints";
    private static final String SUFFIX = ".checkpoint";
    private static final byte[] MAGIC = "WBCK".getBytes(StandardCharsets.US_ASCII);
    private static final int FORMAT = 1;
    /** Raise it when a saved stage would mean something else, so that sums of two estimators are never mixed. */
    private static final String STAGES = "stages 2";
    /** Commit f2acdbb had "stages 1", and the first release its jar's length. It is near one of these, depending on the compiler. */
    private static final int[] RELEASED_JARS = {8_454_163, 605_730};

    private static final int JAR_SLACK = 100_000;

    private final ResultFolder results;
    private final Folder folder;
    private final String fingerprint;
    /** The same run's fingerprint in an earlier release, while its checkpoints can be used; or null. */
    private volatile String released;

    private final List<String> resumed = new CopyOnWriteArrayList<>();

    StoredCheckpoints(ResultFolder results, Folder folder, UnaryOperator<String> fingerprint) {
        this.results = results;
        this.folder = folder;
        this.fingerprint = fingerprint.apply(STAGES);
        released = releasedFingerprint(fingerprint);
    }

    private String releasedFingerprint(UnaryOperator<String> of) {
        Set<String> tags = new HashSet<>();
        try {
            folder.list(FOLDER)
                    .forEach(name ->
                            tags.add(name.substring(name.lastIndexOf('-') + 1).replace(SUFFIX, "")));
        } catch (IOException e) {
            return null;
        }
        return tags.isEmpty() || tags.contains(tag(fingerprint))
                ? null
                : Stream.concat(
                                Stream.of("stages 1"),
                                IntStream.of(RELEASED_JARS)
                                        .flatMap(
                                                length -> IntStream.rangeClosed(length - JAR_SLACK, length + JAR_SLACK))
                                        .mapToObj(length -> "0.1.0 " + length))
                        .map(of)
                        .filter(old -> tags.contains(tag(old)))
                        .findFirst()
                        .orElse(null);
    }

    @Override
    public <T> Optional<T> load(StageKey stage, Function<byte[], Optional<T>> decode) {
        String name = stage.name();
        Optional<T> content = read(name, fingerprint)
                .or(() -> Optional.ofNullable(released).flatMap(old -> read(name, old)))
                .flatMap(decode);
        content.ifPresent(found -> resumed.add(name));
        if (content.isEmpty() && stage.kind() == StageKey.Kind.FIT) {
            // The fit that is made now may differ from the one that the old sums belong to.
            released = null;
        }
        return content;
    }

    private Optional<byte[]> read(String name, String run) {
        try {
            return folder.read(file(name, run)).flatMap(bytes -> decode(bytes, header(name, run)));
        } catch (IOException e) {
            // A stage that cannot be read is computed again.
            return Optional.empty();
        }
    }

    @Override
    public synchronized void save(StageKey stage, Supplier<byte[]> content) {
        results.replace(file(stage.name(), fingerprint), encode(stage.name(), content.get()));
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
    private String file(String name, String run) {
        return FOLDER + "/" + name + "-" + tag(run) + SUFFIX;
    }

    private static String tag(String run) {
        return run.substring(0, Math.min(12, run.length()));
    }

    private static byte[] header(String name, String run) {
        byte[] key = (run + " " + name).getBytes(StandardCharsets.UTF_8);
        return ByteBuffer.allocate(MAGIC.length + 2 * Integer.BYTES + key.length)
                .put(MAGIC)
                .putInt(FORMAT)
                .putInt(key.length)
                .put(key)
                .array();
    }

    byte[] encode(String name, byte[] content) {
        byte[] header = header(name, fingerprint);
        ByteBuffer file = ByteBuffer.allocate(header.length + content.length + Integer.BYTES)
                .put(header)
                .put(content);
        return file.putInt(checksum(file.array(), file.position())).array();
    }

    private Optional<byte[]> decode(byte[] file, byte[] header) {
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
