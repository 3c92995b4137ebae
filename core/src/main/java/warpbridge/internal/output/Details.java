package warpbridge.internal.output;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.json.Json;
import warpbridge.internal.multistate.Expectations;
import warpbridge.internal.proposal.TabulatedDensity;
import warpbridge.internal.proposal.Transport;
import warpbridge.internal.verdict.Decision;

/** The sections of a result beyond its headline. Each stage of a run adds its own, and a command has only those of its stages. */
public record Details(Map<String, Object> sections) {
    public static final Details NONE = new Details(Map.of());

    public static final Key<List<Decision>> DECISIONS = new Key<>("decisions");
    public static final Key<Choice> CHOICE = new Key<>("choice");
    public static final Key<Diagnostics> DIAGNOSTICS = new Key<>("diagnostics");
    public static final Key<List<Fold>> FOLDS = new Key<>("folds");
    public static final Key<List<Stage>> STAGES = new Key<>("stages");
    public static final Key<List<String>> KERNELS = new Key<>("kernels");
    public static final Key<Plots> PLOTS = new Key<>("plots");
    public static final Key<WangLandau> WANG_LANDAU = new Key<>("wang_landau");
    public static final Key<ModeSearch> MODE_SEARCH = new Key<>("mode_search");

    /** The last fold's proposal, as the tree of a {@code mixture.json}. */
    public static final Key<Object> MIXTURE = new Key<>("mixture");

    /** For a ratio of two separate estimates, their two results. */
    public static final Key<List<TypedResult>> PARTS = new Key<>("parts");

    /** The evaluations at which the model also gave its gradient. */
    public static final Key<Long> GRADIENTS = new Key<>("gradients");

    /** For the bridge command, all its states. */
    public static final Key<Profile> PROFILE = new Key<>("profile");

    /** For the bridge command, the means and the free-energy profile that were asked for. */
    public static final Key<Expectations.Result> AVERAGES = new Key<>("averages");

    /** For an estimate from the chains alone. */
    public static final Key<Regression> REGRESSION = new Key<>("regression");

    /** Where the draws have a log likelihood. */
    public static final Key<LogLikelihood> LOG_LIKELIHOOD = new Key<>("log_likelihood");

    /** A section's name in {@code result.json}, and its type. */
    public record Key<T>(String name) {}

    /** With this section, or without it if the value is null. */
    public <T> Details with(Key<T> key, T value) {
        Map<String, Object> more = new LinkedHashMap<>(sections);
        more.compute(key.name, (name, old) -> value);
        return new Details(more);
    }

    @SuppressWarnings("unchecked")
    public <T> Optional<T> find(Key<T> key) {
        return Optional.ofNullable((T) sections.get(key.name));
    }

    public <T> T get(Key<T> key) {
        return find(key).orElseThrow();
    }

    /** As maps and lists. Those of the states and the averages stand beside the others. */
    public Map<String, Object> fields() {
        Map<String, Object> fields = new LinkedHashMap<>();
        with(PROFILE, null)
                .with(AVERAGES, null)
                .sections
                .forEach((name, section) -> fields.put(name, Json.tree(section)));
        Stream.of(find(PROFILE), find(AVERAGES))
                .flatMap(Optional::stream)
                .map(Json::fields)
                .forEach(fields::putAll);
        return fields;
    }

    /** What the run used. {@code base} is "normal" or "t:NU". */
    public record Choice(
            String bridge,
            String covariance,
            String base,
            double guard,
            int marginalWarps,
            boolean refitted,
            List<Fit.Candidate> tried,
            Conditionals conditionalWarp) {}

    /**
     * What a conditional warp found.
     *
     * @param gradient "model" or "differences", or "given" for a saved warp
     * @param rotated whether it works along other axes than the model's coordinates
     * @param tabulated the conditionals whose shape changes with their parents
     * @param hubs the coordinates with the most children, ten at most
     * @param annealingSteps of each path, or 0
     */
    public record Conditionals(
            String gradient, boolean rotated, int mostParents, int tabulated, List<String> hubs, int annealingSteps) {
        static Conditionals of(Transport warp, Fit.Effort effort, List<String> coordinates, int annealingSteps) {
            int[] children = warp.children();
            return new Conditionals(
                    effort.evaluations() == 0 ? "given" : effort.check().passed() ? "model" : "differences",
                    warp.isRotated(),
                    warp.conditionals().stream()
                            .mapToInt(conditional -> conditional.parents().length)
                            .max()
                            .orElseThrow(),
                    (int) warp.conditionals().stream()
                            .filter(conditional -> conditional.residual() instanceof TabulatedDensity)
                            .count(),
                    IntStream.range(0, children.length)
                            .filter(j -> !warp.isRotated() && children[j] >= Math.max(4, children.length / 10))
                            .boxed()
                            .sorted(Comparator.comparingInt(j -> -children[j]))
                            .limit(10)
                            .map(coordinates::get)
                            .toList(),
                    annealingSteps);
        }
    }

    /**
     * The figures behind the verdict. Those that could not be measured are NaN.
     *
     * @param overlap from 0 to 1, which is that of identical densities
     * @param overlapDraws effective draws where the two samples meet
     * @param drawsVarianceShare the share of the variance that comes from the draws, not from the auxiliary draws
     * @param errorWithMoreDraws the standard error to expect from four times the draws
     * @param errorWithMoreEvaluations the standard error to expect from four times the auxiliary draws
     * @param mismatch the largest z-score between the draws and the density
     */
    public record Diagnostics(
            double overlap,
            double overlapDraws,
            double effectiveDraws,
            long bridgedDraws,
            long auxiliaryDraws,
            double drawsVarianceShare,
            double errorWithMoreDraws,
            double errorWithMoreEvaluations,
            double paretoShape,
            double rhat,
            double mismatch) {}

    /**
     * The fit of the recorded log q, and the figures behind the verdict.
     *
     * @param walls at which the fitted density g was cut off
     * @param spread the standard deviation of g / q over the draws, in units of its mean
     * @param mismatch the largest z-score between the draws and g
     */
    public record Regression(
            List<String> parameters,
            int modes,
            int terms,
            int walls,
            double spread,
            double effectiveDraws,
            double paretoShape,
            double rhat,
            double mismatch) {}

    /** The posterior moments of the log likelihood. {@code correlation} is that of their two errors. */
    public record LogLikelihood(
            double mean, double meanError, double variance, double varianceError, double correlation) {}

    /** One fold's own estimate, and its weight in the result. */
    public record Fold(double estimate, double standardError, double weight, long draws, long auxiliaryDraws) {}

    /** Wang-Landau's own estimate, in the section {@code wang_landau} of a sampled result. */
    public record WangLandau(double estimate, double standardError, int walkers, int bins, int modes) {}

    /**
     * What a search for modes that the draws lack found.
     *
     * @param missedShare of the whole mass, in the modes that the draws lack and that their own estimate does not hold
     * @param added whether the result is the bridge of the search's own chains, which holds those modes
     * @param missed the heaviest of those modes
     */
    public record ModeSearch(
            int climbs,
            int modes,
            double missedShare,
            boolean added,
            double estimateFromDraws,
            List<MissedMode> missed) {}

    /** A mode's share of the whole mass, and each parameter's value at its peak. */
    public record MissedMode(double share, Map<String, Double> peak) {}

    /**
     * The states of a bridge.
     *
     * @param covariance of the states' log ratios
     * @param overlaps the chance that a draw of the row's state is taken for one of the column's
     * @param newtonPasses over all the draws; null for two states, which need none
     */
    public record Profile(List<State> states, double[][] covariance, double[][] overlaps, Integer newtonPasses) {}

    /** A state, counted from 1, with log (c_state / c_first). {@code beta} is null unless the run is tempered. */
    public record State(int state, Double beta, long draws, double logRatio, double standardError) {}

    public record Stage(String name, long evaluations, double seconds) {}

    /**
     * What the report draws. Its size does not depend on the number of draws.
     *
     * @param marginals at most 12, the worst-fitting first
     * @param chains at most 32; {@code x} is the chain's number, from 1
     * @param accumulation {@code x} is the number of bridged draws so far
     */
    public record Plots(Overlap overlap, List<Marginal> marginals, List<Point> chains, List<Point> accumulation) {}

    /** Densities of the log ratio less the estimate, over the draws (or source 1) and the other sample. */
    public record Overlap(double[] x, double[] draws, double[] other) {}

    /**
     * Densities of one free coordinate: the draws against the mixture on the grid {@code x}, and the draws after
     * Warp-U against the base on the grid {@code z}.
     *
     * @param misfit the Kolmogorov distance between the draws and the mixture
     */
    public record Marginal(
            String name,
            double misfit,
            double[] x,
            double[] draws,
            double[] mixture,
            double[] z,
            double[] warped,
            double[] base) {}

    public record Point(long x, double estimate, double standardError) {}
}
