package warpbridge.job.host;

import com.sun.jna.Platform;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import warpbridge.job.host.Command.Failure;
import warpbridge.job.storage.Fingerprint;

/**
 * Turns the C++ of a Stan program into a library that any thread may call and that needs only the C library. What all
 * programs share is compiled once, into a folder that the caller keeps.
 */
final class StanToolchain {
    private static final List<String> SHARED_SOURCES = List.of("prelude.hpp", "serial_tbb.hpp", "data.cpp");
    private static final List<String> TBB_HEADERS = List.of(
            "blocked_range",
            "concurrent_unordered_map",
            "global_control",
            "parallel_for",
            "parallel_reduce",
            "task_arena",
            "task_scheduler_observer");

    /** At -O2, the density and gradient of a multilevel regression were no faster than at -O1. */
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

    /** The folders of SUNDIALS that Stan's make/libraries compiles. */
    private static final List<String> SOLVER_FOLDERS =
            List.of(("cvodes idas kinsol sundials nvector/serial sunmatrix/band"
                            + " sunmatrix/dense sunlinsol/band sunlinsol/dense sunnonlinsol/newton sunnonlinsol/fixedpoint")
                    .split(" "));

    private static final Pattern SOLVER_SYMBOL = Pattern.compile("CVode|IDA|KIN|N_V|SUN");

    private final CmdStan cmdStan;
    private final String compilerVersion;

    /** Makes a file under this name. */
    private interface Recipe {
        void make(String output) throws IOException, Failure;
    }

    StanToolchain(CmdStan cmdStan) throws Failure {
        this.cmdStan = cmdStan;
        compilerVersion = Command.run(null, cmdStan.compiler(), List.of("--version"));
    }

    /** A digest of all that decides the shared files. */
    String sharedDigest() {
        Fingerprint digest = new Fingerprint()
                .add(cmdStan.version())
                .add(compilerVersion)
                .add(Platform.RESOURCE_PREFIX)
                .add(FLAGS.toString());
        SHARED_SOURCES.forEach(name -> digest.add(source(name)));
        return digest.hex();
    }

    /** To which a program's text is added, to name its library. */
    Fingerprint libraryDigest() {
        return new Fingerprint().add(sharedDigest()).add(source("library.cpp"));
    }

    /** @param work a folder with program.hpp. If it is also the shared one, a precompiled header would not pay */
    byte[] library(Path work, Path shared) throws IOException, Failure {
        Path data = once(shared, "data.o", output -> {
            writeSharedSources(shared);
            if (!shared.equals(work)) {
                precompile(shared);
            }
            Command.run(shared, compiler(shared), List.of("-c", "data.cpp", "-o", output));
        });
        // The base class in prelude.hpp has no virtual functions to be final.
        Path code = work.resolve("program.hpp");
        Files.writeString(code, Files.readString(code).replaceAll("\\)\\s*const\\s+final\\b", ") const"));
        Files.write(work.resolve("library.cpp"), source("library.cpp"));
        List<String> arguments = new ArrayList<>(List.of("-c", "library.cpp", "-o", "library.o"));
        // GCC finds a precompiled header by itself, and reads the plain one if it does not fit.
        if (isClang() && Files.exists(shared.resolve("prelude.hpp.gch"))) {
            arguments.addAll(List.of("-include-pch", shared + "/prelude.hpp.gch"));
        }
        Command.run(work, compiler(shared), arguments);
        try {
            link(work, List.of(data));
        } catch (Failure e) {
            if (!SOLVER_SYMBOL.matcher(e.getMessage()).find()) {
                throw e;
            }
            link(work, List.of(data, once(shared, "sundials.o", output -> compileSolvers(shared, output))));
        }
        return Files.readAllBytes(work.resolve("library.so"));
    }

    /** The first process to need a shared file makes it, while the others wait. No one sees a part of it. */
    private static synchronized Path once(Path shared, String name, Recipe recipe) throws IOException, Failure {
        Path file = shared.resolve(name);
        try (FileChannel lock =
                FileChannel.open(shared.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            lock.lock();
            if (!Files.exists(file)) {
                recipe.make("part.o");
                Files.move(shared.resolve("part.o"), file, StandardCopyOption.ATOMIC_MOVE);
            }
        }
        return file;
    }

    private static void writeSharedSources(Path shared) throws IOException {
        for (String name : SHARED_SOURCES) {
            Files.write(shared.resolve(name), source(name));
        }
        Path tbb = Files.createDirectories(shared.resolve("tbb"));
        for (String name : TBB_HEADERS) {
            Files.writeString(tbb.resolve(name + ".h"), "#include \"../serial_tbb.hpp\"\n");
        }
    }

    private void precompile(Path shared) throws IOException {
        List<String> arguments = new ArrayList<>(isClang() ? List.of("-fpch-instantiate-templates") : List.of());
        arguments.addAll(List.of("-x", "c++-header", shared + "/prelude.hpp", "-o", "prelude.hpp.gch"));
        try {
            Command.run(shared, compiler(shared), arguments);
        } catch (Failure e) {
            // It only saves time, and the disk may have no room for it. A fault in the headers shows again later.
            Files.deleteIfExists(shared.resolve("prelude.hpp.gch"));
        }
    }

    /** CmdStan's own archives of them are not compiled for use in a shared library. */
    private void compileSolvers(Path shared, String output) throws Failure {
        Path home = cmdStan.sundials();
        List<String> arguments = new ArrayList<>(List.of("-x", "c", "-O1", "-w", "-fPIC", "-DNO_FPRINTF_OUTPUT"));
        arguments.addAll(List.of("-I" + home + "/include", "-I" + home + "/src/sundials"));
        arguments.addAll(List.of("-include", home + "/include/stan_sundials_printf_override.hpp"));
        arguments.addAll(List.of("-r", "-nostdlib", "-o", output));
        SOLVER_FOLDERS.stream()
                .flatMap(folder -> CmdStan.matching(home.resolve("src/" + folder), "[!f]*.c").stream())
                .filter(file -> !file.endsWith("sundials_profiler.c"))
                .forEach(file -> arguments.add(file.toString()));
        Command.run(shared, cmdStan.compiler(), arguments);
    }

    private void link(Path work, List<Path> objects) throws Failure {
        List<String> arguments = new ArrayList<>(List.of("-shared", "-pthread", "-o", "library.so", "library.o"));
        objects.forEach(object -> arguments.add(object.toString()));
        if (!Platform.isMac()) {
            arguments.addAll(List.of("-s", "-Wl,--exclude-libs,ALL,-Bsymbolic,-z,defs"));
            // The C++ library goes inside if it can, since Java's process or an executor may have an older one.
            if (Command.run(work, cmdStan.compiler(), List.of("-print-file-name=libstdc++.a"))
                    .startsWith("/")) {
                arguments.addAll(List.of("-static-libstdc++", "-static-libgcc"));
            }
        }
        Command.run(work, cmdStan.compiler(), arguments);
    }

    private List<String> compiler(Path shared) {
        Stream<String> includes =
                Stream.concat(Stream.of(shared), cmdStan.headers().stream()).map(folder -> "-I" + folder);
        return Stream.concat(Stream.concat(cmdStan.compiler().stream(), FLAGS.stream()), includes)
                .toList();
    }

    private boolean isClang() {
        return compilerVersion.contains("clang");
    }

    private static byte[] source(String name) {
        return Cache.resource(StanToolchain.class, "stan/" + name);
    }
}
