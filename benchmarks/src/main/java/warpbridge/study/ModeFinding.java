package warpbridge.study;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import warpbridge.internal.engine.Context;
import warpbridge.internal.wanglandau.WangLandauSampler;
import warpbridge.run.Result;
import warpbridge.run.SampleSettings;
import warpbridge.run.Settings;

/** The tables of {@code sample} and {@code --search-modes}. Each run is also printed on standard error. */
final class ModeFinding {
    /** The components of {@code skewt} that the draws of the case {@code half} come from, out of 25. */
    private static final int HALF = 12;

    private ModeFinding() {}

    /** A case that is made only if it is asked for. */
    record Named(String name, Supplier<Case> study) {}

    static List<Named> toSample() {
        return List.of(
                new Named("skewt", () -> SkewTMixture.example().drawnFrom(25)),
                new Named("eighteen", () -> SkewTMixture.random(18, 8, 1).drawnFrom(18)),
                new Named("twenty-d", () -> SkewTMixture.random(6, 20, 2).drawnFrom(6)),
                new Named("fifty", () -> Fifty.inSetsOf(0)));
    }

    static List<Named> toSearch() {
        return List.of(
                new Named("half", () -> SkewTMixture.example().drawnFrom(HALF)),
                new Named("all-but-one", () -> SkewTMixture.example().drawnFrom(24)),
                new Named("all", () -> SkewTMixture.example().drawnFrom(25)));
    }

    static void sample(Named named, int runs) {
        Case study = named.study.get();
        new Runs(
                        study.truth(),
                        runs,
                        set -> logged(
                                study,
                                WangLandauSampler.run(
                                                study.target(),
                                                Settings.defaults().withSeed(set + 1),
                                                SampleSettings.defaults(),
                                                Context.local())
                                        .result()
                                        .result(),
                                "wang_landau",
                                "modes"))
                .print(named.name, "default");
    }

    static void search(Named named, int runs) {
        Case study = named.study.get();
        new Runs(
                        study.truth(),
                        runs,
                        set -> logged(
                                study,
                                study.estimate(set, Settings.defaults().withSearchModes(true)),
                                "mode_search",
                                "modes",
                                "missed_share",
                                "estimate_from_draws"))
                .print(named.name, "search-modes");
    }

    private static Result logged(Case study, Result result, String section, String... fields) {
        Map<?, ?> found = (Map<?, ?>) result.details().get(section);
        System.err.printf(
                Locale.ROOT,
                "seed %d: off by %.4f, error %.4f, %d evaluations, %s%n",
                result.seed(),
                result.estimate() - study.truth(),
                result.standardError(),
                result.evaluations(),
                Arrays.stream(fields)
                        .map(field -> field + " " + found.get(field))
                        .toList());
        return result;
    }
}
