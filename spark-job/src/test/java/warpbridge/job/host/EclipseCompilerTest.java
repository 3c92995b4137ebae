package warpbridge.job.host;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import warpbridge.internal.json.Json;

/** A model's source on a Java that has the modules of a JRE, and so no compiler. */
class EclipseCompilerTest {
    private static final Path SCHOOLS = Path.of("..", "examples", "schools");

    @TempDir
    Path folder;

    private String estimate(String source, int code) throws IOException, InterruptedException {
        Path model = Files.writeString(folder.resolve("a copy.java"), source);
        ProcessBuilder builder = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--limit-modules=java.se,jdk.unsupported,jdk.management,jdk.zipfs",
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        "warpbridge.job.cli.Main",
                        "estimate",
                        "--draws=" + SCHOOLS.resolve("draws"),
                        "--model=" + model,
                        "--data=" + SCHOOLS.resolve("data.json"),
                        "--max-evaluations=5000",
                        "--components=1",
                        "--out=" + folder.resolve("out"))
                .redirectErrorStream(true);
        builder.environment().put("XDG_CACHE_HOME", folder.toString());
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertEquals(code, process.waitFor(), output);
        return output;
    }

    /** The constant is by quadrature. */
    @Test
    void itGivesTheConstant() throws Exception {
        estimate("package my.models; // \u03c4\n" + Files.readString(SCHOOLS.resolve("Schools.java")), 0);
        Map<?, ?> result = (Map<?, ?>) Json.read(Files.readString(folder.resolve("out/result.json")), "result.json");
        assertEquals(-31.31135, (Double) result.get("estimate"), 4 * (Double) result.get("standard_error"));
    }

    /** The words are those of Eclipse's compiler, and not of the JDK's. */
    @Test
    void anErrorNamesItsLine() throws Exception {
        String output = estimate("public class Broken {\n    int x = y;\n}\n", 2);
        assertTrue(output.contains("a copy.java, line 2") && output.contains("y cannot be resolved"), output);
    }
}
