package warpbridge.job.store;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.UnaryOperator;
import warpbridge.job.storage.ByteWriter;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.job.storage.LocalStorage;
import warpbridge.run.InputException;

/**
 * The --out folder, held by one run. A {@code result.json} in it is whole, and belongs to the last run that started
 * there and to the files beside it. Whatever is in the way of a run moves to {@code earlier/N}; nothing outside the
 * hidden work folder is ever deleted or overwritten.
 */
public final class ResultFolder implements AutoCloseable {
    public static final String RESULT = "result.json";
    public static final String REPORT = "report.html";

    static final String WORK = ".warpbridge";

    private static final String EARLIER = "earlier";
    private static final String STAGED = "staged-";

    /** More than a result and its report take. */
    private static final int PROBE_BYTES = 1 << 19;

    private final String place;
    private final Folder folder;
    private final Lock lock;
    private final String stagePrefix = WORK + "/" + STAGED + Long.toHexString(new Random().nextLong()) + "-";
    private final List<String> staged = new ArrayList<>();
    private String earlier;

    private ResultFolder(String place, Folder folder, Lock lock) {
        this.place = place;
        this.folder = folder;
        this.lock = lock;
    }

    /** Locks the folder, moves an earlier result aside, and makes sure that a new one can be written. */
    public static ResultFolder open(String path, HadoopSettings hadoop) {
        return open(path, hadoop, List.of(REPORT));
    }

    /** @param companions the files that move aside together with an earlier result */
    public static ResultFolder open(String path, HadoopSettings hadoop, List<String> companions) {
        try {
            return take(path, Folder.at(path, hadoop), companions);
        } catch (IOException e) {
            throw fault(path, e);
        }
    }

    private static ResultFolder take(String place, Folder folder, List<String> companions) throws IOException {
        Lock lock = folder.lock()
                .orElseThrow(() -> new InputException(
                        place, "another run is writing to this folder", "Wait for it, or give another --out."));
        ResultFolder results = new ResultFolder(
                folder.storage() instanceof LocalStorage
                        ? place
                        : folder.storage().prefix() + folder.root(),
                folder,
                lock);
        try {
            results.prepare(companions);
        } catch (IOException e) {
            results.close();
            throw e;
        }
        return results;
    }

    /** For a command that is refused before it opens its folder. Says where the earlier result went, if there was one. */
    public static Optional<String> withdraw(String path) {
        try {
            Folder folder = Folder.at(path, null);
            if (!folder.exists(WORK) || !folder.exists(RESULT)) {
                return Optional.empty();
            }
            try (ResultFolder results = take(path, folder, List.of(REPORT))) {
                return results.earlier();
            }
        } catch (IOException | InputException e) {
            // The refusal is what the user needs to hear.
            return Optional.empty();
        }
    }

    private void prepare(List<String> companions) throws IOException {
        discardStaged(WORK + "/" + STAGED);
        if (folder.exists(RESULT)) {
            setAside(RESULT);
            for (String name : companions) {
                setAside(name);
            }
        }
        folder.write(stagePrefix + "probe", out -> out.write(new byte[PROBE_BYTES]));
        folder.delete(stagePrefix + "probe");
    }

    /** Where this run moved what was in its way, if anything was. */
    public Optional<String> earlier() {
        return Optional.ofNullable(earlier).map(this::pathOf);
    }

    public String pathOf(String name) {
        return place + (place.endsWith("/") ? "" : "/") + name;
    }

    public StoredCheckpoints checkpoints(UnaryOperator<String> fingerprint) {
        return new StoredCheckpoints(this, folder, fingerprint);
    }

    /** Writes a file that stays hidden until {@link #publish}. */
    public void add(String name, ByteWriter content) {
        try {
            folder.write(stagePrefix + name, content);
            staged.add(name);
        } catch (IOException e) {
            throw fault(e);
        }
    }

    public void add(String name, String text) {
        add(name, out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
    }

    /** Brings out the added files, and last the result. */
    public void publish(String resultJson) {
        add(RESULT, resultJson);
        try {
            if (!lock.isHeld()) {
                throw new InputException(
                        place, "another run took this folder while this one was stalled", "Give each its own --out.");
            }
            for (String name : staged) {
                setAside(name);
                folder.move(stagePrefix + name, name);
            }
            staged.clear();
        } catch (IOException e) {
            throw fault(e);
        }
    }

    /** Replaces a file of the work folder in such a way that it is never seen half written. */
    void replace(String name, byte[] content) {
        try {
            folder.write(stagePrefix + "next", out -> out.write(content));
            folder.delete(name);
            folder.move(stagePrefix + "next", name);
        } catch (IOException e) {
            throw fault(e);
        }
    }

    private void setAside(String name) throws IOException {
        if (!folder.exists(name)) {
            return;
        }
        if (earlier == null) {
            long last = folder.list(EARLIER).stream()
                    .filter(entry -> entry.matches("\\d{1,18}"))
                    .mapToLong(Long::parseLong)
                    .max()
                    .orElse(0);
            earlier = EARLIER + "/" + (last + 1);
        }
        folder.move(name, earlier + "/" + name);
    }

    private void discardStaged(String prefix) throws IOException {
        for (String name : folder.list(WORK)) {
            if ((WORK + "/" + name).startsWith(prefix)) {
                folder.delete(WORK + "/" + name);
            }
        }
    }

    @Override
    public void close() {
        try (lock) {
            discardStaged(stagePrefix);
        } catch (IOException e) {
            // The next run in this folder clears what is left, and this one's outcome stands.
        }
    }

    private InputException fault(IOException e) {
        return fault(place, e);
    }

    private static InputException fault(String place, IOException e) {
        String reason = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
        if (e instanceof AccessDeniedException) {
            reason = "permission denied for " + reason;
        } else if (e instanceof FileAlreadyExistsException) {
            reason += " is a file, not a folder";
        }
        return new InputException(
                place,
                "cannot write the results (" + reason + ")",
                "Give --out a folder that you may write to, on a disk with free space.");
    }
}
