package warpbridge.job.store;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import warpbridge.run.InputException;

class ResultFolderTest {
    @TempDir
    Path out;

    private ResultFolder open() {
        return ResultFolder.open(out.toString(), null);
    }

    private void publish(String text) {
        try (ResultFolder folder = open()) {
            folder.add(ResultFolder.REPORT, "report " + text);
            folder.publish(text);
        }
    }

    private String read(String name) throws IOException {
        return Files.readString(out.resolve(name));
    }

    @Test
    void nothingShowsBeforeTheResultIsPublished() throws IOException {
        try (ResultFolder folder = open()) {
            folder.add(ResultFolder.REPORT, "page");
            assertFalse(Files.exists(out.resolve(ResultFolder.REPORT)));
            folder.publish("result");
        }
        assertEquals("result", read(ResultFolder.RESULT));
        assertEquals("page", read(ResultFolder.REPORT));
    }

    @Test
    void failedRunsLeaveNoResultAndDestroyNone() throws IOException {
        publish("first");
        publish("second");
        for (int attempt = 0; attempt < 2; attempt++) {
            try (ResultFolder failing = open()) {
                failing.add(ResultFolder.REPORT, "unfinished");
            }
        }
        assertFalse(Files.exists(out.resolve(ResultFolder.RESULT)));
        assertFalse(Files.exists(out.resolve(ResultFolder.REPORT)));
        assertEquals("first", read("earlier/1/result.json"));
        assertEquals("second", read("earlier/2/result.json"));
        assertEquals("report second", read("earlier/2/report.html"));
        assertEquals(List.of("lock"), Folder.at(out.toString(), null).list(ResultFolder.WORK));
    }

    @Test
    void keepsTheFilesOfOthers() throws IOException {
        Files.writeString(out.resolve("notes.txt"), "notes");
        Files.writeString(out.resolve(ResultFolder.REPORT), "my own page");
        publish("result");
        assertEquals("notes", read("notes.txt"));
        assertEquals("my own page", read("earlier/1/report.html"));
    }

    @Test
    void refusesASecondRunWhileTheFirstLives() {
        try (ResultFolder first = open()) {
            assertTrue(
                    assertThrows(InputException.class, this::open).getMessage().contains("another run"));
            first.publish("first");
        }
        publish("second");
    }

    @Test
    void explainsAFolderThatCannotBeMade() throws IOException {
        Files.writeString(out.resolve("file"), "");
        for (String path : List.of(out + "/file", out + "/file/below", "", "nowhere://host/out")) {
            String message = assertThrows(InputException.class, () -> ResultFolder.open(path, null))
                    .getMessage();
            assertTrue(message.startsWith(path + ": cannot write the results"), message);
        }
    }

    @Test
    void aLeaseBlocksOthersOnlyWhileItBeats() throws IOException {
        Folder folder = Folder.at(out.toString(), null);
        Duration beat = Duration.ofMillis(100);
        try (Lock live = Lease.acquire(folder, beat).orElseThrow()) {
            assertTrue(Lease.acquire(folder, Duration.ofSeconds(1)).isEmpty());
            assertTrue(live.isHeld());
        }
        assertEquals(List.of(), folder.list(ResultFolder.WORK));

        // A holder that beats once an hour is as good as dead.
        try (Lock stalled = Lease.acquire(folder, Duration.ofHours(1)).orElseThrow()) {
            while (folder.list(ResultFolder.WORK).size() < 2) {
                Thread.onSpinWait();
            }
            try (Lock next = Lease.acquire(folder, beat).orElseThrow()) {
                assertTrue(next.isHeld());
                assertFalse(stalled.isHeld());
            }
        }
    }
}
