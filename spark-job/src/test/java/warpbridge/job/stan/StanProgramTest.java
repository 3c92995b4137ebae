package warpbridge.job.stan;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import warpbridge.job.text.InputFiles;
import warpbridge.run.InputException;

class StanProgramTest {
    @TempDir
    Path folder;

    private StanProgram read(String text) throws IOException {
        // As Notepad saves it.
        Path file = Files.writeString(folder.resolve("m.stan"), text.replace("\n", "\r\n"), StandardCharsets.UTF_16);
        InputFiles files = InputFiles.on(null);
        return StanProgram.read(files.file(file.toString()), files);
    }

    @Test
    void includedFilesKeepTheLinesNumbersAndStringsStayAsTheyAre() throws IOException {
        Files.createDirectory(folder.resolve("parts"));
        Files.writeString(folder.resolve("parts/a b.stan"), "real a; // one\n#include <b.stan>\n");
        Files.writeString(folder.resolve("parts/b.stan"), "real b;");
        StanProgram program = read("""
                parameters { /* #include none
                  σ */ #include "parts/a b.stan"
                }
                model { print("// $1 generated quantities {"); }
                generated /* */ quantities { real c = normal_rng(0, 1); }
                """);
        assertEquals(
                List.of("parameters {", "real a; real b;", "}", "model { print(\"// $1 generated quantities {\"); }"),
                program.text()
                        .lines()
                        .map(line -> line.strip().replaceAll(" +", " "))
                        .toList());
        assertFalse(program.drawsRandomNumbers());
    }

    @Test
    void aMissingOrCircularIncludeIsNamedWithItsLine() {
        String missing = assertThrows(InputException.class, () -> read("\n#include none.stan"))
                .getMessage();
        assertTrue(missing.contains("m.stan, line 2: the included file 'none.stan' cannot be found"), missing);
        String circular = assertThrows(InputException.class, () -> read("#include ./m.stan"))
                .getMessage();
        assertTrue(circular.contains("includes itself"), circular);
    }
}
