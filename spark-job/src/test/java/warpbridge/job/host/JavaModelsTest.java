package warpbridge.job.host;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import warpbridge.internal.target.Target;
import warpbridge.model.Data;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

class JavaModelsTest {
    private static final String SOURCE = """
            package some.where;
            import warpbridge.model.*;
            public class Line implements Model {
                public String parameters() { return "real x;"; }
                public LogDensity logDensity(Data data) {
                    double[] slopes = data.vector("slopes");
                    return p -> p.real("x") * slopes[p.real("x") > 5 ? 1 : 0];
                }
            }""";
    private static final Data DATA = Data.fromJson("{\"slopes\": [3]}");

    @TempDir
    Path folder;

    /** A model on the class path. */
    public static final class Constant implements Model {
        @Override
        public String parameters() {
            return "real x;";
        }

        @Override
        public LogDensity logDensity(Data data) {
            return p -> 42;
        }
    }

    @Test
    void aSourceFileTravelsWithItsTarget() throws Exception {
        Path file = Hosts.write(folder, "renamed copy.java", SOURCE);
        Target target = Hosts.load(file, DATA).target();
        Target other = Hosts.load(file, Data.fromJson("{\"slopes\": [4]}")).target();
        Files.delete(file);
        assertEquals(6, Hosts.logQ(Hosts.shipped(target), 2));
        assertEquals(8, Hosts.logQ(Hosts.shipped(other), 2));
        Hosts.fails(() -> Hosts.logQ(target, 6), "renamed copy.java, line 7", "ArrayIndexOutOfBounds", "x = 6.0");
    }

    @Test
    void aClassIsFoundByName() throws Exception {
        assertEquals(
                42,
                Hosts.logQ(
                        Hosts.shipped(Models.load(Constant.class.getName(), DATA, null)
                                .target()),
                        0));
        Hosts.fails(() -> Models.load("com.acme.Missing", DATA, null), "--jars");
        Hosts.fails(() -> Models.load("java.lang.String", DATA, null), "not a concrete");
    }

    @Test
    void faultsInTheSourceGiveTheirLine() {
        Hosts.fails(
                () -> Hosts.load(Hosts.write(folder, "Line.java", SOURCE.replace("slopes[", "slope[")), DATA),
                "Line.java, line 7: the model does not compile: cannot find symbol");
        Hosts.fails(() -> Hosts.load(Hosts.write(folder, "None.java", "class None {}"), DATA), "no class implements");
        Hosts.fails(
                () -> Hosts.load(Hosts.write(folder, "Line.java", SOURCE), Data.empty()),
                "'slopes'",
                "the Data argument");
    }

    @Test
    void theCacheIsKeyedByContentAndSurvivesDamage() throws IOException {
        Path store = folder.resolve("cache");
        Cache cache = new Cache(store);
        Classes first = JavaSource.compile(SOURCE, "Line.java", cache);
        Path entry = entries(store).get(0);
        byte[] stored = Files.readAllBytes(entry);
        assertEquals(
                first.files().keySet(), Classes.restore(stored).orElseThrow().keySet());

        Classes edited = JavaSource.compile(SOURCE.replace("> 5", "> 6"), "Line.java", cache);
        assertNotEquals(first.fingerprint(), edited.fingerprint());
        assertEquals(2, entries(store).size());

        byte[] damaged = stored.clone();
        damaged[damaged.length / 2] ^= 1;
        Files.write(entry, damaged);
        JavaSource.compile(SOURCE, "Line.java", cache);
        assertArrayEquals(stored, Files.readAllBytes(entry));

        // Only a run that skips the compiler can end up with the classes that are planted here.
        Files.write(entry, Classes.store(edited.files()));
        assertArrayEquals(
                edited.files().get(first.main()),
                JavaSource.compile(SOURCE, "Line.java", cache).files().get(first.main()));
    }

    @Test
    void aCacheThatOthersCanWriteIsNotUsed() throws IOException {
        Path open = Files.createDirectory(folder.resolve("open"));
        Files.setPosixFilePermissions(open, PosixFilePermissions.fromString("rwxrwxrwx"));
        Files.write(open.resolve("planted"), new byte[1]);
        assertTrue(new Cache(open).read("planted").isEmpty());
    }

    /** The expected values are from R's sn package. */
    @Test
    void theSkewTExampleMatchesItsPeer() throws IOException {
        Path example = Hosts.EXAMPLES.resolve("skewt");
        Target target = Hosts.load(example.resolve("SkewT.java"), Hosts.data(example.resolve("data.json")))
                .target();
        double[] actual = Files.readAllLines(example.resolve("draws/draws.csv")).subList(1, 6).stream()
                .map(line -> Arrays.stream(line.split(","))
                        .skip(1)
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .mapToDouble(x -> Hosts.logQ(target, x))
                .toArray();
        assertArrayEquals(new double[] {-20.34865, -18.60107, -20.35338, -25.09074, -11.50141}, actual, 1e-5);
    }

    private static List<Path> entries(Path store) throws IOException {
        try (Stream<Path> files = Files.list(store)) {
            return files.toList();
        }
    }
}
