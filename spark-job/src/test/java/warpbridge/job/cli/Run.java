package warpbridge.job.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import warpbridge.internal.json.Json;

/** One command, run in this JVM. */
record Run(int code, String out, String err, Path folder) {
    static final Path EXAMPLES = Path.of("..", "examples");

    /** Runs with {@code --out folder}, unless that is null. An argument may be a list of several. */
    static Run of(Path folder, Object... arguments) {
        List<String> words = new ArrayList<>();
        for (Object argument : arguments) {
            (argument instanceof List<?> list ? list : List.of(argument)).forEach(word -> words.add(word.toString()));
        }
        if (folder != null) {
            words.addAll(List.of("--out", folder.toString()));
        }
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int code = Main.run(words.toArray(String[]::new), new PrintWriter(out), new PrintWriter(err));
        return new Run(code, out.toString(), err.toString(), folder);
    }

    static List<Object> example(String folder, String model, String variant) {
        Path example = EXAMPLES.resolve(folder);
        return List.of(
                "--draws", example.resolve("draws" + variant),
                "--model", example.resolve(model + ".java"),
                "--data", example.resolve("data" + variant + ".json"));
    }

    /** The field of {@code result.json} at this path. */
    Object get(String... path) {
        assertTrue(code == 0 || code == Faults.UNRELIABLE, err);
        try {
            Object node = Json.read(Files.readString(folder.resolve("result.json")), "result.json");
            for (String key : path) {
                node = ((Map<?, ?>) node).get(key);
            }
            return node;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    double number(String... path) {
        return ((Number) get(path)).doubleValue();
    }

    void assertNear(double truth) {
        assertEquals(0, code, out + err);
        assertEquals(truth, number("estimate"), 4 * number("standard_error"), out);
    }

    /** Exit code 2, with these words, no stack trace and no result. */
    void assertRefused(String... words) {
        assertEquals(Faults.BAD_INPUT, code, out + err);
        for (String word : words) {
            assertTrue(err.contains(word), "no '" + word + "' in: " + err);
        }
        assertFalse(err.contains("\tat "), err);
        assertFalse(folder != null && Files.exists(folder.resolve("result.json")));
    }
}
