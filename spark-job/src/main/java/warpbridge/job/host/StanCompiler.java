package warpbridge.job.host;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import warpbridge.job.host.Command.Failure;
import warpbridge.job.stan.StanProgram;
import warpbridge.job.storage.Fingerprint;
import warpbridge.run.InputException;

/** Gives a Stan program's library, with BridgeStan's interface, from the cache or else by compiling it. */
record StanCompiler(CmdStan cmdStan, Cache cache, String place) {
    /** The program's name in Stan's messages. It is fixed, so that a copy of a program finds the same library. */
    static final String FILE_NAME = "program.stan";

    private static final int QUOTED_LINES = 20;

    byte[] library(StanProgram program) {
        StanToolchain toolchain = toolchain();
        String entry =
                toolchain.libraryDigest().add(program.text().stripTrailing()).hex() + ".so";
        Optional<byte[]> cached = cache.read(entry);
        if (cached.isPresent()) {
            return cached.get();
        }
        try {
            Path work = Files.createTempDirectory("warpbridge-stan");
            try {
                translate(program, work);
                byte[] library = compile(toolchain, work);
                cache.write(entry, library);
                return library;
            } finally {
                Cache.deleteTree(work);
            }
        } catch (IOException e) {
            throw Cache.unwritable(e);
        }
    }

    private StanToolchain toolchain() {
        try {
            return new StanToolchain(cmdStan);
        } catch (Failure e) {
            throw new InputException(
                    place,
                    "the C++ compiler '" + String.join(" ", cmdStan.compiler()) + "' does not run ("
                            + e.getMessage().strip() + ")",
                    "Install g++ or clang++, or correct CXX.");
        }
    }

    private void translate(StanProgram program, Path work) throws IOException {
        Files.writeString(work.resolve(FILE_NAME), program.text());
        try {
            Command.run(work, List.of(cmdStan.stanc().toString()), List.of("--o=program.hpp", FILE_NAME));
        } catch (Failure e) {
            throw new InputException(
                    place,
                    "Stan " + cmdStan.version() + " does not accept the program:\n"
                            + e.getMessage().replace(FILE_NAME, place).strip().replaceFirst("\\.$", ""),
                    "Correct it, or set CMDSTAN to the version that it was written for.");
        }
    }

    private byte[] compile(StanToolchain toolchain, Path work) throws IOException {
        // A precompiled header names its sources by their paths and times.
        String shared = new Fingerprint()
                .add(toolchain.sharedDigest())
                .add(cmdStan.home().toString())
                .add(Files.getLastModifiedTime(cmdStan.stanc()).toString())
                .hex();
        try {
            return toolchain.library(work, cache.largeFolder("stan-", shared).orElse(work));
        } catch (Failure e) {
            List<String> lines = e.getMessage().lines().toList();
            List<String> errors =
                    lines.stream().filter(line -> line.contains("error")).toList();
            throw new InputException(
                    place,
                    "the C++ compiler failed with CmdStan " + cmdStan.version() + ":\n"
                            + (errors.size() < 2 ? lines : errors)
                                    .stream().limit(QUOTED_LINES).collect(Collectors.joining("\n")),
                    "Check that this CmdStan builds the program, and that memory and disk are not full."
                            + " Or compile it with BridgeStan, and give the _model.so file.");
        }
    }
}
