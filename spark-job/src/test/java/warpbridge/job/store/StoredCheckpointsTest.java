package warpbridge.job.store;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static warpbridge.internal.engine.StageKey.Kind.DRAWS;
import static warpbridge.internal.engine.StageKey.Kind.FIT;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.engine.StageKey;
import warpbridge.job.storage.Fingerprint;

class StoredCheckpointsTest {
    private static final String RUN = new Fingerprint().add("run").hex();
    private static final byte[] CONTENT = "content".getBytes(StandardCharsets.US_ASCII);

    @TempDir
    Path out;

    private ResultFolder folder;
    private Path file;

    @BeforeEach
    void saveOne() {
        folder = ResultFolder.open(out.toString(), null);
        folder.checkpoints(stages -> RUN).save(key(FIT, 0), () -> CONTENT);
        file = out.resolve(".warpbridge/checkpoints/main-fit-0-" + RUN.substring(0, 12) + ".checkpoint");
    }

    @AfterEach
    void close() {
        folder.close();
    }

    @Test
    void servesOnlyTheRunThatSavedIt() {
        StoredCheckpoints same = folder.checkpoints(stages -> RUN);
        assertArrayEquals(CONTENT, same.load(key(FIT, 0), Optional::of).orElseThrow());
        assertTrue(same.load(key(FIT, 1), Optional::of).isEmpty());
        assertEquals(List.of("main-fit-0"), same.resumed());
        // This fingerprint leads to the same file name.
        assertTrue(folder.checkpoints(stages -> RUN.substring(0, 63) + "x")
                .load(key(FIT, 0), Optional::of)
                .isEmpty());
        same.clear();
        assertFalse(Files.exists(file));
    }

    @Test
    void ignoresAFileWithAnyByteChangedOrCutOff() throws IOException {
        byte[] whole = Files.readAllBytes(file);
        for (int i = 0; i < whole.length; i++) {
            byte[] changed = whole.clone();
            changed[i] ^= 1;
            for (byte[] damaged : List.of(changed, Arrays.copyOf(whole, i))) {
                Files.write(file, damaged);
                assertTrue(
                        folder.checkpoints(stages -> RUN)
                                .load(key(FIT, 0), Optional::of)
                                .isEmpty(),
                        "byte " + i);
            }
        }
    }

    @Test
    void keepsToTheStoredFormat() throws IOException {
        try (InputStream sample = getClass().getResourceAsStream("format-1.checkpoint")) {
            assertArrayEquals(
                    sample.readAllBytes(), folder.checkpoints(stages -> RUN).encode("fit-0", CONTENT));
        }
    }

    @Test
    void fingerprintsTellPartsApart() {
        assertNotEquals(
                new Fingerprint().add("ab").add("c").hex(),
                new Fingerprint().add("a").add("bc").hex());
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.1.0 8450000", "stages 1"})
    void anEarlierReleasesSumsResumeOnlyBehindItsOwnFit(String release, @TempDir Path place) {
        UnaryOperator<String> run = stages -> new Fingerprint().add(stages).hex();
        try (ResultFolder results = ResultFolder.open(place.toString(), null, List.of())) {
            StoredCheckpoints old = results.checkpoints(stages -> run.apply(release));
            List.of(key(FIT, 0), key(DRAWS, 0), key(DRAWS, 1)).forEach(stage -> old.save(stage, () -> new byte[] {1}));
            StoredCheckpoints now = results.checkpoints(run);
            List.of(key(FIT, 0), key(DRAWS, 0), key(FIT, 1), key(DRAWS, 1))
                    .forEach(stage -> now.load(stage, Optional::of));
            assertEquals(List.of("main-fit-0", "main-draws-0"), now.resumed());
        }
    }

    private static StageKey key(StageKey.Kind kind, int fold) {
        return new StageKey("main", kind, 0, fold, "");
    }
}
