package warpbridge.job.host;

import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import warpbridge.job.text.InputFiles;
import warpbridge.run.InputException;

/**
 * An installation of CmdStan, of which the job uses the translator and the headers. Nothing is written into it.
 *
 * @param compiler the command that runs a C++ compiler
 */
record CmdStan(Path home, String version, List<String> compiler) {
    /** The first whose models have {@code unconstrain_array}. */
    private static final String OLDEST = "2.32";

    private static final String INSTALL =
            "Install CmdStan (cmdstanr::install_cmdstan(), cmdstanpy's install_cmdstan, or"
                    + " conda's cmdstan), or set CMDSTAN to the folder of one.";

    private static final Comparator<Path> BY_NAME = Comparator.comparing(Path::toString, InputFiles.NATURAL);

    /** The one that CMDSTAN names, or else the active conda environment's, or else cmdstanr's or cmdstanpy's newest. */
    static CmdStan find(Map<String, String> environment, String place) {
        String named = environment.getOrDefault("CMDSTAN", "");
        List<Path> places = new ArrayList<>();
        if (named.isEmpty()) {
            if (environment.containsKey("CONDA_PREFIX")) {
                places.add(Path.of(environment.get("CONDA_PREFIX"), "bin", "cmdstan"));
            }
            String user = environment.getOrDefault("HOME", System.getProperty("user.home"));
            Stream.of(".cmdstan", ".cmdstanr", ".cmdstanpy").forEach(name -> places.add(Path.of(user, name)));
        } else {
            places.add(Path.of(named));
        }
        Path home = places.stream()
                .flatMap(folder -> installedAt(folder).stream())
                .findFirst()
                .orElseThrow(() -> new InputException(
                        place,
                        named.isEmpty()
                                ? "a Stan program is compiled with CmdStan, and none was found"
                                : "CMDSTAN is '" + named + "', which holds no built CmdStan (no bin/stanc)",
                        INSTALL));
        String version = variable(home.resolve("makefile"), "CMDSTAN_VERSION").orElse("");
        if (InputFiles.NATURAL.compare(version, OLDEST) < 0) {
            throw new InputException(
                    place, "the CmdStan in " + home + " is older than " + OLDEST + " (" + version + ")", INSTALL);
        }
        return new CmdStan(home, version, compiler(home, environment, place));
    }

    Path stanc() {
        return home.resolve("bin/stanc");
    }

    /** The folders that Stan's own makefiles search, but for TBB's. */
    List<Path> headers() {
        Path math = home.resolve("stan/lib/stan_math");
        List<Path> folders = new ArrayList<>(List.of(home.resolve("stan/src"), math));
        folders.addAll(matching(home.resolve("stan/lib"), "rapidjson_*"));
        folders.addAll(matching(math.resolve("lib"), "{eigen,boost}_*"));
        folders.add(sundials().resolve("include"));
        folders.add(sundials().resolve("src/sundials"));
        return folders;
    }

    /** The solvers of stiff and algebraic equations. */
    Path sundials() {
        Path libraries = home.resolve("stan/lib/stan_math/lib");
        return matching(libraries, "sundials_*").stream().findFirst().orElse(libraries);
    }

    static List<Path> matching(Path folder, String glob) {
        List<Path> found = new ArrayList<>();
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder, glob)) {
            entries.forEach(found::add);
        } catch (IOException e) {
            return List.of();
        }
        found.sort(BY_NAME);
        return found;
    }

    /** As in cmdstanr, the folder may be an installation or hold several. */
    private static Optional<Path> installedAt(Path folder) {
        return Stream.concat(Stream.of(folder), matching(folder, "cmdstan-*").stream())
                .filter(home -> Files.isExecutable(home.resolve("bin/stanc")))
                .max(BY_NAME)
                .map(CmdStan::withoutLinks);
    }

    private static Path withoutLinks(Path path) {
        try {
            return path.toRealPath();
        } catch (IOException e) {
            return path.toAbsolutePath();
        }
    }

    /** CXX from make/local or the environment, as make would take it, or else the system's or conda's compiler. */
    private static List<String> compiler(Path home, Map<String, String> environment, String place) {
        Optional<String> chosen = variable(home.resolve("make/local"), "CXX")
                .filter(command -> !command.contains("$"))
                .or(() -> Optional.ofNullable(environment.get("CXX")))
                .filter(command -> !command.isBlank());
        if (chosen.isPresent()) {
            return List.of(chosen.get().strip().split("\\s+"));
        }
        List<Path> candidates = new ArrayList<>();
        for (String name : List.of("g++", "clang++", "c++")) {
            for (String folder : environment.getOrDefault("PATH", "").split(File.pathSeparator)) {
                candidates.add(Path.of(folder, name));
            }
        }
        candidates.addAll(matching(home.resolve(".."), "*-{g,clang}++"));
        return candidates.stream()
                .filter(file -> file.isAbsolute() && Files.isExecutable(file))
                .findFirst()
                .map(file -> List.of(file.toString()))
                .orElseThrow(() -> new InputException(
                        place,
                        "a Stan program needs a C++ compiler, and none was found",
                        "Install g++ or clang++, or set CXX."));
    }

    /** The last value that a makefile gives to a variable. */
    private static Optional<String> variable(Path makefile, String name) {
        try {
            Matcher found =
                    Pattern.compile("(?m)^" + name + "[ \\t]*[:?]?=([^#\\n]*)").matcher(Files.readString(makefile));
            return found.results().map(match -> match.group(1).strip()).reduce((earlier, later) -> later);
        } catch (IOException e) {
            return Optional.empty();
        }
    }
}
