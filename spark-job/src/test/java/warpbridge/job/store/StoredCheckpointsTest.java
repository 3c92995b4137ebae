package warpbridge.job.store;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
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
        folder.checkpoints(stages -> RUN).save("fit-0", () -> CONTENT);
        file = out.resolve(".warpbridge/checkpoints/fit-0-" + RUN.substring(0, 12) + ".checkpoint");
    }

    @AfterEach
    void close() {
        folder.close();
    }

    @Test
    void servesOnlyTheRunThatSavedIt() {
        StoredCheckpoints same = folder.checkpoints(stages -> RUN);
        assertArrayEquals(CONTENT, same.load("fit-0").orElseThrow());
        assertTrue(same.load("fit-1").isEmpty());
        assertEquals(List.of("fit-0"), same.resumed());
        // This fingerprint leads to the same file name.
        assertTrue(folder.checkpoints(stages -> RUN.substring(0, 63) + "x")
                .load("fit-0")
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
                assertTrue(folder.checkpoints(stages -> RUN).load("fit-0").isEmpty(), "byte " + i);
            }
        }
    }

    @Test
    void keepsToTheStoredFormat() throws IOException {
        try (InputStream sample = getClass().getResourceAsStream("format-1.checkpoint")) {
            assertArrayEquals(sample.readAllBytes(), Files.readAllBytes(file));
        }
    }

    @Test
    void fingerprintsTellPartsApart() {
        assertNotEquals(
                new Fingerprint().add("ab").add("c").hex(),
                new Fingerprint().add("a").add("bc").hex());
    }

    @Test
    void theFirstReleasesSumsResumeOnlyBehindItsOwnFit(@TempDir Path place) {
        UnaryOperator<String> run = stages -> new Fingerprint().add(stages).hex();
        try (ResultFolder results = ResultFolder.open(place.toString(), null, List.of())) {
            StoredCheckpoints old = results.checkpoints(stages -> run.apply("0.1.0 8450000"));
            List.of("main-fit-0", "main-draws-0", "main-draws-1").forEach(name -> old.save(name, () -> new byte[] {1}));
            StoredCheckpoints now = results.checkpoints(run);
            List.of("main-fit-0", "main-draws-0", "main-fit-1", "main-draws-1").forEach(now::load);
            assertEquals(List.of("main-fit-0", "main-draws-0"), now.resumed());
        }
    }
}
