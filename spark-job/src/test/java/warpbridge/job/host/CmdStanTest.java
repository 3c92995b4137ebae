package warpbridge.job.host;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import warpbridge.job.stan.StanProgram;

/** Finding CmdStan and a compiler, among folders that only look like them. */
class CmdStanTest {
    @TempDir
    Path home;

    private Path install(String path, String version) throws IOException {
        Path folder = home.resolve(path);
        executable(folder.resolve("bin/stanc"));
        Files.writeString(folder.resolve("makefile"), "CXX := g++\nCMDSTAN_VERSION := " + version + "\n");
        return folder;
    }

    private static Path executable(Path file) throws IOException {
        Files.createDirectories(file.getParent());
        assertTrue(Files.createFile(file).toFile().setExecutable(true));
        return file;
    }

    private CmdStan find(String... settings) {
        Map<String, String> environment = new HashMap<>(Map.of("HOME", home.toString(), "CXX", "g++"));
        for (int i = 0; i < settings.length; i += 2) {
            environment.put(settings[i], settings[i + 1]);
        }
        return CmdStan.find(environment, "model.stan");
    }

    @Test
    void theNamedOneComesBeforeCondasAndThatBeforeTheNewestOfTheUsers() throws IOException {
        install(".cmdstan/cmdstan-2.9.0", "2.9.0");
        install(".cmdstan/cmdstan-2.36.0", "2.36.0");
        Files.createDirectories(home.resolve(".cmdstan/cmdstan-2.40.0"));
        install("conda/bin/cmdstan", "2.35.0");
        Path named = install("my stan/cmdstan-2.33.1", "2.33.1");
        assertEquals("2.36.0", find().version());
        assertEquals("2.35.0", find("CONDA_PREFIX", home + "/conda").version());
        assertEquals(
                "2.33.1",
                find("CONDA_PREFIX", home + "/conda", "CMDSTAN", named.toString())
                        .version());
        assertEquals("2.33.1", find("CMDSTAN", named.getParent().toString()).version());
    }

    @Test
    void whatIsMissingOrTooOldIsNamed() throws IOException {
        Hosts.fails(this::find, "model.stan", "none was found", "install_cmdstan");
        Hosts.fails(() -> find("CMDSTAN", home.toString()), "CMDSTAN is", "bin/stanc");
        install(".cmdstan/cmdstan-2.26.1", "2.26.1");
        Hosts.fails(this::find, "older than 2.32");
        install(".cmdstan/cmdstan-2.32.0", "2.32.0");
        Hosts.fails(() -> find("CXX", ""), "C++ compiler", "set CXX");
        StanCompiler broken = new StanCompiler(find("CXX", home + "/none"), Cache.temporary(), "model.stan");
        Hosts.fails(() -> broken.library(new StanProgram("model.stan", "")), "/none' does not run");
    }

    @Test
    void theCompilerIsCmdStansOwnOrElseTheSystemsOrCondas() throws IOException {
        Path folder = install("conda/bin/cmdstan", "2.39.0");
        Path condas = executable(home.resolve("conda/bin/x86_64-conda-linux-gnu-g++"));
        Path systems = executable(home.resolve("bin/clang++"));
        String named = folder.toString();
        assertTrue(Files.isSameFile(
                condas, Path.of(find("CMDSTAN", named, "CXX", "").compiler().get(0))));
        assertEquals(
                List.of(systems.toString()),
                find("CMDSTAN", named, "CXX", "", "PATH", home + "/bin").compiler());
        Files.writeString(
                Files.createDirectory(folder.resolve("make")).resolve("local"),
                "# CXX=no\nCXX = ccache g++-13 # mine\nCXXFLAGS=-g\n");
        assertEquals(List.of("ccache", "g++-13"), find("CMDSTAN", named).compiler());
    }

    @Test
    void aPrecompiledHeaderThatIsLongUnusedIsDeleted() throws IOException {
        Cache cache = new Cache(home.resolve("cache"));
        Path old = cache.largeFolder("stan-", "old").orElseThrow();
        Path recent = cache.largeFolder("stan-", "recent").orElseThrow();
        Files.createFile(old.resolve("prelude.hpp.gch"));
        Files.setLastModifiedTime(old, FileTime.from(Instant.now().minus(Duration.ofDays(31))));
        cache.largeFolder("stan-", "new");
        assertFalse(Files.exists(old));
        assertTrue(Files.exists(recent));
    }
}
