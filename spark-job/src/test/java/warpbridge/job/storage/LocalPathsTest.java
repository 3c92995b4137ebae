package warpbridge.job.storage;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Windows's names, as Microsoft's "File path formats on Windows systems" gives them. */
class LocalPathsTest {
    private static final LocalPaths WINDOWS = new LocalPaths(true);

    @ParameterizedTest
    @CsvSource({
        "C:\\fits\\a b\\*.csv, /C:/, C:/, fits/a b/*.csv",
        "c:/fits, /c:/, c:/, fits",
        "\\\\server\\share\\é.csv, /UNC/server/share/, //server/share/, é.csv",
        "\\fits, /D:/, /, /fits",
        "..\\fits, /D:/work, '', ../fits"
    })
    void aNameStartsFromItsRoot(String name, String root, String rootName, String rest) {
        assertEquals(new LocalPaths.Split(root, rootName, rest), WINDOWS.split(name, "D:\\work"));
    }

    @Test
    void anAbsoluteNameComesBackAsItWas() {
        SplittableRandom random = new SplittableRandom(1);
        List<String> steps = List.of("a", "b c", "é", "UNC", "x.y", "$1");
        for (int run = 0; run < 200; run++) {
            StringBuilder name = new StringBuilder(random.nextBoolean() ? "C:" : "\\\\server\\share");
            random.ints(1 + random.nextInt(4), 0, steps.size())
                    .forEach(k -> name.append('\\').append(steps.get(k)));
            assertEquals(name.toString(), WINDOWS.onMachine(WINDOWS.inStorage(name.toString())));
        }
        assertEquals("C:\\", WINDOWS.onMachine("/C:"));
    }

    @Test
    void elsewhereABackslashIsPartOfAName() {
        assertEquals(new LocalPaths.Split("/work", "", "C:\\a"), new LocalPaths(false).split("C:\\a", "/work"));
    }
}
