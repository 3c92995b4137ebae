package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static warpbridge.job.read.Reading.assertRefused;
import static warpbridge.job.read.Reading.fixture;
import static warpbridge.job.read.Reading.open;
import static warpbridge.job.read.Reading.values;
import static warpbridge.job.read.Reading.variables;
import static warpbridge.job.read.Reading.write;

import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.job.storage.HadoopSettings;

class PathsTest {
    private static final String TABLE = "x\n0.5\n";

    @TempDir
    Path folder;

    /** Local files under another scheme, so that they are read through Hadoop. */
    public static final class Remote extends RawLocalFileSystem {
        @Override
        public URI getUri() {
            return URI.create("remote:///");
        }
    }

    private static FileDraws remote(String path, String model, String defaultSystem) {
        Configuration hadoop = new Configuration();
        hadoop.set("fs.remote.impl", Remote.class.getName());
        hadoop.set("fs.remote.impl.disable.cache", "true");
        hadoop.set("fs.defaultFS", defaultSystem);
        return DrawFiles.open(
                List.of(path),
                variables(model),
                ReadOptions.defaults().withSplitBytes(900),
                Reading.TRAVELLING,
                new HadoopSettings(hadoop));
    }

    @ParameterizedTest
    @ValueSource(strings = {"it's \"mine\"", "run [1] (copy)", "12:30", "a{b,c}*", "100%25 #?"})
    void anyNameIsTakenLiterally(String name) {
        Path file = write(folder, name + "/" + name + ".csv", TABLE);
        for (String path : List.of(file.toString(), file.getParent().toString(), file.getParent() + "/*.csv")) {
            assertEquals(file.toString(), open("x", path).files().get(0).name());
            assertEquals(0.5, values(remote("remote://" + path, "x", "file:///"))[0][0][0]);
        }
        assertEquals(1, open("x", file.toUri()).layout().draws());
    }

    @ParameterizedTest
    @ValueSource(strings = {"arviz.nc", "flat.parquet", "flat.npz", "getdist"})
    void everyReaderWorksThroughHadoop(String name) {
        FileDraws draws = remote(fixture(name).toString(), FormatsTest.MODEL, "remote:///");
        assertFalse(draws.files().get(0).isLocal());
        assertArrayEquals(values(open(FormatsTest.MODEL, fixture(name))), values(draws));
    }

    @Test
    void aFolderMeansTheDrawsInIt() {
        write(folder, "chain_1.csv", TABLE);
        write(folder, "chain_2.csv", TABLE);
        write(folder, "data.json", "{\"x\": 1}");
        write(folder, "about.txt", "These are draws of x\nand nothing else, really.\n");
        write(folder, "summary.csv", "name,mean,sd\nx,0.5,0.1\n");
        write(folder, ".hidden.csv", TABLE);
        FileDraws draws = open("x", folder);
        assertEquals(2, draws.layout().chains());
        assertEquals(3, draws.skipped().size());
        assertEquals(2, open("x", folder + "/chain_{1,2}.c?v").layout().chains());
        assertRefused(() -> open("x", folder + "/*.csv"), "summary.csv");
        write(folder, "chain_3.csv", "");
        assertRefused(() -> open("x", folder), "chain_3.csv", "empty");
    }

    @Test
    void aPathThatLeadsNowhereIsNamed() {
        assertRefused(() -> open("x", folder.resolve("absent.csv")), "absent.csv", "no such file");
        assertRefused(() -> open("x", folder + "/*.csv"), "pattern");
        assertRefused(() -> open("x", folder), "holds no files");
        assertRefused(() -> open("x", "unknown:///draws.csv"), "unknown", "cannot be read");
    }
}
