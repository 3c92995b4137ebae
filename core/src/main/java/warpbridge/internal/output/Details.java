package warpbridge.internal.output;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.json.Json;
import warpbridge.internal.proposal.Conditional;
import warpbridge.internal.proposal.ConditionalWarp;
import warpbridge.internal.proposal.TabulatedDensity;

/**
 * The sections of a result beyond its headline. Each is null where a command has nothing to put in it.
 *
 * @param mixture the last fold's mixture, as the tree of a {@code mixture.json}
 * @param parts for a ratio of two separate estimates, their two results
 * @param gradients the evaluations at which the model also gave its gradient
 * @param profile for the bridge command, all its states
 */
public record Details(
        Choice choice,
        Diagnostics diagnostics,
        List<Fold> folds,
        List<Stage> stages,
        List<String> kernels,
        Plots plots,
        Object mixture,
        List<TypedResult> parts,
        WangLandau wangLandau,
        Long gradients,
        ModeSearch modeSearch,
        Profile profile) {
    public static Details ofStages(List<Stage> stages) {
        return new Details(null, null, null, stages, null, null, null, null, null, null, null, null);
    }

    public Details with(Profile states) {
        return new Details(
                choice,
                diagnostics,
                folds,
                stages,
                kernels,
                plots,
                mixture,
                parts,
                wangLandau,
                gradients,
                modeSearch,
                states);
    }

    /** As maps and lists. The profile's sections stand beside the others. */
    public Map<String, Object> fields() {
        Map<String, Object> fields = Json.fields(with(null));
        if (profile != null) {
            fields.putAll(Json.fields(profile));
        }
        return fields;
    }

    public static Details ofParts(TypedResult... parts) {
        return new Details(
                null,
                null,
                null,
                null,
                null,
                null,
                null,
                Stream.of(parts)
                        .map(part ->
                                new TypedResult(part.headline(), part.details().withoutMixture()))
                        .toList(),
                null,
                Stream.of(parts).mapToLong(part -> part.details().gradients()).sum(),
                null,
                null);
    }

    private Details withoutMixture() {
        return new Details(
                choice,
                diagnostics,
                folds,
                stages,
                kernels,
                plots,
                null,
                parts,
                wangLandau,
                gradients,
                modeSearch,
                profile);
    }

    /** With the sampler that made the draws, whose stages come first. */
    public Details sampledBy(WangLandau sampler, List<Stage> sampling, long samplingGradients) {
        return new Details(
                choice,
                diagnostics,
                folds,
                Stream.concat(sampling.stream(), stages.stream()).toList(),
                kernels,
                plots,
                mixture,
                parts,
                sampler,
                gradients + samplingGradients,
                modeSearch,
                profile);
    }

    /** With what a search for modes found, and with the stages and the gradients of the whole run. */
    public Details searched(ModeSearch search, List<Stage> all, long allGradients) {
        return new Details(
                choice,
                diagnostics,
                folds,
                all,
                kernels,
                plots,
                mixture,
                parts,
                wangLandau,
                allGradients,
                search,
                profile);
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
        static Conditionals of(ConditionalWarp warp, Fit.Effort effort, List<String> coordinates, int annealingSteps) {
            List<int[]> parents =
                    warp.conditionals().stream().map(Conditional::parents).toList();
            int[] children = warp.children();
            boolean rotated = warp.standardisation().axes() != null;
            return new Conditionals(
                    effort.evaluations() == 0 ? "given" : effort.byDifferences() ? "differences" : "model",
                    rotated,
                    parents.stream().mapToInt(some -> some.length).max().orElseThrow(),
                    (int) warp.conditionals().stream()
                            .filter(conditional -> conditional.residual() instanceof TabulatedDensity)
                            .count(),
                    IntStream.range(0, children.length)
                            .filter(j -> !rotated && children[j] >= Math.max(4, children.length / 10))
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
