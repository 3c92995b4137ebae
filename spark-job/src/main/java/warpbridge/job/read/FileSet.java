package warpbridge.job.read;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.math.Tabulate;
import warpbridge.job.read.FileOpener.Attempt;
import warpbridge.job.read.lake.DrawListing;
import warpbridge.job.read.table.NotDraws;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.InputFiles;
import warpbridge.run.InputException;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** The files of draws among those that the user named, with their headers read. */
final class FileSet {
    /** Endings of what lies beside draws. Such a file is opened only if the user named nothing else. */
    private static final Pattern BESIDE = Pattern.compile(
            "(?is).*\\.(json|ya?ml|ini|toml|xml|md|html?|pdf|png|jpe?g|svg|stan|bugs?|jags|java|py|ipynb|r|sh|hpp|so|crc|paramnames|ranges|covmat|progress|checkpoint|locked|dill_pickle"
                    + "|cmd|bat|exe|o|tex|param|bestfit|corr|[hv]_info|inputparams|minimum|likestats|margestats|stats|resume|prior_info|prior|ptprob|pickle)"
                    + "|.*-std(out|err)\\.txt");

    /** The JSON files that hold draws, as bilby and Zarr name them. */
    private static final Pattern JSON_DRAWS = Pattern.compile("(?s).*_result\\.json|zarr\\.json");

    /** These could be draws, and are if the user names them. */
    private static final Pattern LEFTOVER = Pattern.compile(
            "(?is).*(\\.log|\\.bak|~|\\.rds|\\.rdata|\\.rda)|(readme|licen[cs]e).*|(.*[._-])?inits?[\\d._-]*\\.\\w+");

    private static final int USUAL_TASKS = 64;
    private static final long SMALLEST_SPLIT = 128 << 10;
    private static final long LARGEST_SPLIT = 64 << 20;

    private final long splitBytes;
    private final List<OpenFile> files = new ArrayList<>();
    private final List<String> skipped = new ArrayList<>();
    private final List<Warning> warnings = new ArrayList<>();
    private final Set<String> ignored = new LinkedHashSet<>();

    FileSet(List<String> paths, WantedVariables sought, ReadOptions options, Engine engine, HadoopSettings hadoop) {
        if (paths.isEmpty()) {
            throw new InputException("draws", "no file was named", "Give a file, a folder or a pattern.");
        }

        List<InputFiles.Found> found = DrawListing.find(paths, hadoop, engine);

        Map<Boolean, List<InputFiles.Found>> beside =
                found.stream().collect(Collectors.partitioningBy(FileSet::liesBeside));
        List<InputFiles.Found> candidates = beside.get(false);
        if (candidates.isEmpty()) {
            candidates = found.stream()
                    .filter(item -> !item.inFolder() || item.file().baseName().endsWith(".json"))
                    .toList();
        } else {
            beside.get(true).forEach(item -> skipped.add(item.file().name()));
        }
        if (candidates.isEmpty()) {
            throw new InputException(
                    paths.get(0),
                    "there is no file of draws, only "
                            + WantedVariables.abridge(
                                    Tabulate.list(found, item -> item.file().baseName())),
                    "Name the files of draws, or the folder that holds them.");
        }
        long bytes = candidates.stream().mapToLong(item -> item.file().size()).sum();
        long usual = Math.max(
                SMALLEST_SPLIT, Math.min(Math.min(LARGEST_SPLIT, options.previewBytes() / 2), bytes / USUAL_TASKS));
        splitBytes = options.splitBytes() > 0 ? options.splitBytes() : usual;
        accept(new FileOpener(sought, splitBytes).open(candidates, engine));
        warnOfRepeats();
    }

    private static boolean liesBeside(InputFiles.Found found) {
        String name = found.file().baseName();
        return BESIDE.matcher(name).matches() && !JSON_DRAWS.matcher(name).matches()
                || found.inFolder() && LEFTOVER.matcher(name).matches();
    }

    private void accept(List<Attempt> all) {
        List<Attempt> attempts = inBestForm(all);
        Set<String> families = new HashSet<>();
        for (Attempt attempt : attempts) {
            if (attempt.open() != null) {
                files.add(attempt.open());
                ignored.addAll(attempt.ignored());
                families.add(family(attempt.open().file()));
                attempt.open().sampling().warnings().stream()
                        .filter(warning -> warnings.stream()
                                .noneMatch(other -> other.code().equals(warning.code())))
                        .forEach(warnings::add);
            }
        }
        if (files.isEmpty()) {
            throw attempts.stream()
                    .min(Comparator.comparingInt(FileSet::dullness))
                    .orElseThrow()
                    .refusal()
                    .error();
        }
        refuseMixedRuns(attempts);
        for (Attempt attempt : attempts) {
            if (attempt.refusal() != null) {
                skip(attempt, families);
            }
        }
    }

    /** Nested samplers and bilby save the same draws in several files, of which one is read. */
    private List<Attempt> inBestForm(List<Attempt> attempts) {
        Map<String, Integer> best = new HashMap<>();
        attempts.stream()
                .filter(attempt -> attempt.run() != null)
                .forEach(attempt -> best.merge(attempt.runKey(), attempt.run().rank(), Math::min));
        Map<Boolean, List<Attempt>> worse = attempts.stream()
                .collect(Collectors.partitioningBy(
                        attempt -> attempt.run() != null && attempt.run().rank() > best.get(attempt.runKey())));
        worse.get(true).forEach(attempt -> skipped.add(attempt.found().file().name()));
        return worse.get(false);
    }

    /** Some samplers keep many runs in one folder, each under a root name, and they are of different posteriors. */
    private static void refuseMixedRuns(List<Attempt> attempts) {
        Map<String, Attempt> firsts = new HashMap<>();
        for (Attempt attempt : attempts) {
            if (attempt.run() != null && attempt.found().inFolder()) {
                InputFile file = attempt.found().file();
                Attempt earlier = firsts.computeIfAbsent(file.parent().location(), folder -> attempt);
                InputFile first = earlier.found().file();
                if (!earlier.runKey().equals(attempt.runKey())) {
                    throw new InputException(
                            file.parent().name(),
                            "the folder holds more than one run (" + first.baseName() + ", " + file.baseName() + ")",
                            "Name the chain files of one run.");
                }
            }
        }
    }

    /** When no file holds draws, the error is about the one that came nearest. */
    private static int dullness(Attempt attempt) {
        return switch (attempt.refusal().kind()) {
            case BROKEN -> -1;
            case LOOKALIKE -> 0;
            case OTHER -> 1;
            case COMPANION -> 2;
        };
    }

    /**
     * A file that is named like the files of draws is never passed over: it is a chain that has gone wrong. Nor is a
     * broken table, unless the draws are in a sampler's own format, beside which it is a log that names a parameter.
     */
    private void skip(Attempt attempt, Set<String> families) {
        InputFile file = attempt.found().file();
        NotDraws.Kind kind = attempt.refusal().kind();
        boolean harmless = kind == NotDraws.Kind.COMPANION || file.size() == 0 && OpenFile.isPart(file);
        boolean broken = kind == NotDraws.Kind.BROKEN && files.get(0).sampling().keys() == RunMetadata.Keys.ALL;
        if (!harmless && (broken || !attempt.found().inFolder() || families.contains(family(file)))) {
            throw attempt.refusal().error();
        } else if (kind == NotDraws.Kind.LOOKALIKE) {
            warnings.add(new Warning(
                    "file-left-out",
                    file.name() + " was left out: " + attempt.refusal().getMessage()
                            + ". Move it out of the folder, or name the files of draws.",
                    Verdict.WARNING));
        }
        if (kind != NotDraws.Kind.COMPANION) {
            skipped.add(file.name());
        }
    }

    private static String family(InputFile file) {
        return OpenFile.isPart(file)
                ? "part-"
                : file.baseName().toLowerCase(Locale.ROOT).replaceAll("\\d+|\\.gz$|(?<=[_-])[a-z](?=\\.)", "");
    }

    private void warnOfRepeats() {
        Set<String> seen = new HashSet<>();
        files.stream()
                .filter(open -> !seen.add(open.file()
                        .location()
                        .replace("/./", "/")
                        .replaceFirst("(\\.(csv|tsv|txt|parquet|nc|npz|npy))?(\\.gz)?$", "")))
                .findFirst()
                .ifPresent(open -> warnings.add(new Warning(
                        "repeated-file",
                        open.file().name()
                                + " was given more than once, or in two forms, and each copy counts as further draws. The standard error is then too small. Give each chain once.",
                        Verdict.WARNING)));
    }

    List<OpenFile> files() {
        return files;
    }

    long splitBytes() {
        return splitBytes;
    }

    /** The unused columns of the first files. */
    List<String> ignored() {
        return List.copyOf(ignored);
    }

    List<String> skipped() {
        return List.copyOf(skipped);
    }

    List<Warning> warnings() {
        return warnings;
    }
}
