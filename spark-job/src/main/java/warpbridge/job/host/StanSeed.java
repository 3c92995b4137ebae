package warpbridge.job.host;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import warpbridge.job.text.DecodedContent;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.Lines;
import warpbridge.run.InputException;

/**
 * Finds the seed that a Stan model was sampled with. Calls of {@code _rng} in its transformed data make the density
 * depend on it, and on Stan's version, whose generators have changed.
 *
 * @param callsRng whether the program is known to hold such a call
 */
record StanSeed(BridgeStan.Source model, boolean callsRng) {
    private static final Pattern COMMENT = Pattern.compile("\\W*#\\s*(?:(\\w+)\\s*=\\s*(\\d{1,10})\\b)?.*");
    private static final Pattern VERSION = Pattern.compile("Stan version: (\\d+\\.\\d+)");
    /** A density that hangs on one fair coin is the same under all of these seeds once in 2,048 programs. */
    private static final int TRIAL_SEEDS = 12;

    private static final int TRIAL_POINTS = 5;

    /** @param version as "2.39", or null if the file does not say */
    private record Run(String file, int seed, String version) {}

    /** The model with the seed in these files' comments. If that is not one known seed, the seed must not matter. */
    BridgeStan.Source from(List<InputFile> draws) {
        List<Run> runs =
                draws.stream().map(StanSeed::read).filter(Objects::nonNull).toList();
        if (runs.isEmpty()) {
            if (dependsOnSeed()) {
                throw new InputException(
                        model.place(),
                        "the density depends on random numbers in transformed data, and no draws give their seed",
                        "Give Stan's own CSV files, or put the line '# seed = N' at the top of the draws."
                                + " Or pass the random values as data.");
            }
            return model;
        }
        Run first = runs.get(0);
        BridgeStan.Source seeded = model.withSeed(first.seed());
        for (Run run : runs) {
            if (run.seed() != first.seed() && mayDiffer(trial(seeded), run.seed())) {
                throw new InputException(
                        run.file(),
                        "its seed is not that of " + first.file() + ", and " + model.place()
                                + " draws random numbers in transformed data, so the two follow different posteriors",
                        "Sample every chain with one seed and its own id.");
            }
        }
        Matcher version = VERSION.matcher(seeded.open().info());
        if (first.version() != null && version.find() && !version.group(1).equals(first.version())) {
            if (dependsOnSeed()) {
                throw new InputException(
                        model.place(),
                        "the density depends on random numbers in transformed data, which Stan " + first.version()
                                + " drew for " + first.file() + " and Stan " + version.group(1) + " would draw here",
                        "Compile with the version that sampled (set CMDSTAN), or pass the random values as data.");
            }
        }
        return seeded;
    }

    private boolean dependsOnSeed() {
        List<Object> first = trial(model);
        return IntStream.rangeClosed(2, TRIAL_SEEDS).anyMatch(seed -> mayDiffer(first, seed));
    }

    /** A trial that found no point inside the support shows nothing. */
    private boolean mayDiffer(List<Object> first, int seed) {
        boolean inside = first.stream().anyMatch(outcome -> outcome instanceof Double value && Double.isFinite(value));
        return callsRng && !inside || !first.equals(trial(model.withSeed(seed)));
    }

    /** The log density at fixed points, or the reason for its rejection, which quotes the values at fault. */
    private static List<Object> trial(BridgeStan.Source model) {
        BridgeStan stan = new BridgeStan(model);
        try {
            SplittableRandom random = new SplittableRandom(1);
            List<Object> outcomes = new ArrayList<>();
            for (int i = 0; i < TRIAL_POINTS; i++) {
                try {
                    outcomes.add(stan.logDensity(
                            random.doubles(stan.dimension(), -1, 1).toArray(), true));
                } catch (BridgeStan.Rejection e) {
                    outcomes.add(e.getMessage());
                }
            }
            return outcomes;
        } finally {
            stan.destroy();
        }
    }

    /** Null unless the comments at the top of the file give a seed. */
    private static Run read(InputFile file) {
        Map<String, String> settings = new HashMap<>();
        try (Lines lines = new Lines(DecodedContent.of(file))) {
            while (lines.advance()) {
                Matcher comment = COMMENT.matcher(lines.text());
                if (comment.matches()) {
                    settings.putIfAbsent(comment.group(1), comment.group(2));
                } else if (!lines.text().isBlank()) {
                    break;
                }
            }
        } catch (IOException | InputException e) {
            // The reader of draws reports a file that cannot be read, or passes over it.
            return null;
        }
        if (!settings.containsKey("seed")) {
            return null;
        }
        String minor = settings.get("stan_version_minor");
        return new Run(
                file.name(),
                (int) Long.parseLong(settings.get("seed")),
                minor == null ? null : settings.get("stan_version_major") + "." + minor);
    }
}
