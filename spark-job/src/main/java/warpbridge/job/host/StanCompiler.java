package warpbridge.job.host;

import com.sun.jna.Platform;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import warpbridge.job.stan.StanProgram;
import warpbridge.job.storage.Fingerprint;
import warpbridge.run.InputException;

/**
 * Compiles a Stan program to a library with BridgeStan's interface, which any thread may call and which needs only the
 * C library. The cache keeps each library, and for each CmdStan and compiler the work that all programs share.
 */
final class StanCompiler {
    /** The program's name in Stan's messages. It is fixed, so that a copy of a program finds the same library. */
    static final String FILE_NAME = "program.stan";

    private static final List<String> SHARED_SOURCES = List.of("prelude.hpp", "serial_tbb.hpp", "data.cpp");
    private static final List<String> TBB_HEADERS = List.of(
            "blocked_range",
            "concurrent_unordered_map",
            "global_control",
            "parallel_for",
            "parallel_reduce",
            "task_arena",
            "task_scheduler_observer");

    private static final List<String> FLAGS = List.of(
            "-std=c++17",
            "-O1",
            "-w",
            "-pipe",
            "-fPIC",
            "-pthread",
            "-ffp-contract=off",
            "-fvisibility=hidden",
            "-fvisibility-inlines-hidden",
            "-D_REENTRANT",
            "-DSTAN_THREADS",
            "-DTBB_INTERFACE_NEW",
            "-DBOOST_DISABLE_ASSERTS");

    /** The C++ library goes inside, hidden, since Java's process or an executor may have an older one. */
    private static final List<String> SELF_CONTAINED =
            List.of("-s", "-static-libstdc++", "-static-libgcc", "-Wl,--exclude-libs,ALL,-Bsymbolic,-z,defs");

    private static final int QUOTED_LINES = 20;

    private final CmdStan cmdStan;
    private final Cache cache;
    private final String place;
    private final boolean clang;
    /** A digest of everything but the program that decides a library's bytes. */
    private final String toolchain;

    /** A command ended with an error. */
    private static final class Failure extends Exception {
        Failure(String output) {
            super(output, null, false, false);
        }
    }

    StanCompiler(CmdStan cmdStan, Cache cache, String place) {
        this.cmdStan = cmdStan;
        this.cache = cache;
        this.place = place;
        String compilerVersion;
        try {
            compilerVersion = run(null, cmdStan.compiler(), List.of("--version"));
        } catch (Failure e) {
            throw new InputException(
                    place,
                    "the C++ compiler '" + String.join(" ", cmdStan.compiler()) + "' does not run ("
                            + e.getMessage().strip() + ")",
                    "Install g++ or clang++, or correct CXX.");
        }
        clang = compilerVersion.contains("clang");
        Fingerprint digest = new Fingerprint()
                .add(cmdStan.version())
                .add(compilerVersion)
                .add(Platform.RESOURCE_PREFIX)
                .add(FLAGS.toString());
        SHARED_SOURCES.forEach(name -> digest.add(source(name)));
        toolchain = digest.hex();
    }

    byte[] library(StanProgram program) {
        String entry = new Fingerprint()
                        .add(toolchain)
                        .add(source("library.cpp"))
                        .add(program.text().stripTrailing())
                        .hex()
                + ".so";
        Optional<byte[]> cached = cache.read(entry);
        if (cached.isPresent()) {
            return cached.get();
        }
        try {
            Path work = Files.createTempDirectory("warpbridge-stan");
            try {
                translate(program, work);
                byte[] library = compile(work);
                cache.write(entry, library);
                return library;
            } finally {
                deleteTree(work);
            }
        } catch (IOException e) {
            throw Cache.unwritable(e);
        }
    }

    private void translate(StanProgram program, Path work) throws IOException {
        Files.writeString(work.resolve(FILE_NAME), program.text());
        try {
            run(work, List.of(cmdStan.stanc().toString()), List.of("--o=program.hpp", FILE_NAME));
        } catch (Failure e) {
            throw new InputException(
                    place,
                    "Stan " + cmdStan.version() + " does not accept the program:\n"
                            + e.getMessage().replace(FILE_NAME, place).strip().replaceFirst("\\.$", ""),
                    "Correct it, or set CMDSTAN to the version that it was written for.");
        }
    }

    private byte[] compile(Path work) throws IOException {
        try {
            Path shared = shared(work);
            Files.write(work.resolve("library.cpp"), source("library.cpp"));
            List<String> arguments = new ArrayList<>(List.of("-shared", "-o", "library.so"));
            // GCC finds a precompiled header by itself, and reads the plain one if it does not fit.
            if (clang && Files.exists(shared.resolve("prelude.hpp.gch"))) {
                arguments.addAll(List.of("-include-pch", shared + "/prelude.hpp.gch"));
            }
            arguments.addAll(List.of("library.cpp", shared + "/data.o"));
            CmdStan.matching(cmdStan.sundials().resolve("lib"), "*.a").forEach(file -> arguments.add(file.toString()));
            arguments.addAll(Platform.isMac() ? List.of() : SELF_CONTAINED);
            run(work, compiler(shared), arguments);
            return Files.readAllBytes(work.resolve("library.so"));
        } catch (Failure e) {
            List<String> lines = e.getMessage().lines().toList();
            List<String> errors =
                    lines.stream().filter(line -> line.contains("error")).toList();
            throw new InputException(
                    place,
                    "the C++ compiler failed with CmdStan " + cmdStan.version() + ":\n"
                            + (errors.isEmpty() ? lines : errors)
                                    .stream().limit(QUOTED_LINES).collect(Collectors.joining("\n")),
                    "Check that this CmdStan builds the program, and that there are 3 GB of memory and 1 GB of disk."
                            + " Or compile it with BridgeStan, and give the _model.so file.");
        }
    }

    /** The folder of what all programs share, made by the first process to need it while the others wait. */
    private Path shared(Path work) throws IOException, Failure {
        // A precompiled header names its sources by their paths.
        String name = "stan-"
                + new Fingerprint()
                        .add(toolchain)
                        .add(cmdStan.home().toString())
                        .add(Files.getLastModifiedTime(cmdStan.stanc()).toString())
                        .hex();
        Optional<Path> lasting = cache.lastingFolder(name);
        Path folder = lasting.orElse(work);
        synchronized (StanCompiler.class) {
            try (FileChannel lock =
                    FileChannel.open(folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
                lock.lock();
                if (!Files.exists(folder.resolve("data.o"))) {
                    prepare(folder, lasting.isPresent());
                }
            }
        }
        return folder;
    }

    /** Writes data.o last, which marks the folder as complete. */
    private void prepare(Path folder, boolean precompile) throws IOException, Failure {
        for (String name : SHARED_SOURCES) {
            Files.write(folder.resolve(name), source(name));
        }
        Path tbb = Files.createDirectories(folder.resolve("tbb"));
        for (String name : TBB_HEADERS) {
            Files.writeString(tbb.resolve(name + ".h"), "#include \"../serial_tbb.hpp\"\n");
        }
        if (precompile) {
            List<String> arguments = new ArrayList<>(clang ? List.of("-fpch-instantiate-templates") : List.of());
            arguments.addAll(List.of("-x", "c++-header", folder + "/prelude.hpp", "-o", "prelude.hpp.gch"));
            try {
                run(folder, compiler(folder), arguments);
            } catch (Failure e) {
                // It only saves time, and the disk may have no room for it. A fault in the headers shows again later.
                Files.deleteIfExists(folder.resolve("prelude.hpp.gch"));
            }
        }
        run(folder, compiler(folder), List.of("-c", "data.cpp", "-o", "data.part"));
        Files.move(folder.resolve("data.part"), folder.resolve("data.o"), StandardCopyOption.ATOMIC_MOVE);
    }

    private List<String> compiler(Path shared) {
        List<String> command = new ArrayList<>(cmdStan.compiler());
        command.addAll(FLAGS);
        command.add("-I" + shared);
        cmdStan.headers().forEach(folder -> command.add("-I" + folder));
        return command;
    }

    private static byte[] source(String name) {
        return Cache.resource(StanCompiler.class, "stan/" + name);
    }

    /** Returns what the command printed. It does not outlive this process. */
    private static String run(Path folder, List<String> command, List<String> arguments) throws Failure {
        ProcessBuilder builder = new ProcessBuilder(
                        Stream.concat(command.stream(), arguments.stream()).toList())
                .directory(folder == null ? null : folder.toFile())
                .redirectErrorStream(true);
        builder.environment().put("LC_ALL", "C");
        try {
            Process process = builder.start();
            Thread stop = new Thread(() -> {
                process.descendants().forEach(ProcessHandle::destroy);
                process.destroy();
            });
            Runtime.getRuntime().addShutdownHook(stop);
            String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            int code = process.onExit().join().exitValue();
            Runtime.getRuntime().removeShutdownHook(stop);
            if (code != 0) {
                throw new Failure(output.isBlank() ? "exit code " + code : output);
            }
            return output;
        } catch (IOException e) {
            throw new Failure(String.valueOf(e.getMessage()));
        }
    }

    private static void deleteTree(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }
}
