package warpbridge.internal.hypotheses;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.neighbour.NotReached;
import warpbridge.internal.prior.Prior;
import warpbridge.internal.prior.PriorMass;
import warpbridge.internal.target.FreeTarget;
import warpbridge.internal.target.HeldTarget;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.run.InputException;

/** The prior's side of a Bayes factor: its probability of a region, or its density at a point. Only the blocks concerned are integrated. */
final class PriorTerms {
    /** The evaluations that each point of a plot may take. A quadrature takes a few hundred. */
    private static final int FOR_A_PLOT = 2000;

    private final Prior prior;
    private final ParameterNames names;
    private final Map<Object, PriorMass> masses = new HashMap<>();

    PriorTerms(Prior prior, ParameterNames names) {
        this.prior = prior;
        this.names = names;
    }

    /** Log P(H), or log p(H) for a point. An improper prior is refused. */
    LogConstant of(String text, Hypothesis hypothesis, List<PriorChange> changes) {
        int[] blocks = around(hypothesis);
        List<PriorChange> within = changes.stream()
                .filter(change -> Arrays.binarySearch(blocks, change.coordinate()) >= 0)
                .toList();
        PriorMass whole = mass(Variant.of(List.of(), within), blocks);
        if (!whole.improper().isEmpty()) {
            List<String> improper = named(whole.improper());
            throw new InputException(
                    "\"" + text + "\"",
                    "the prior of " + String.join(", ", improper) + " is improper, so it has no Bayes factor",
                    "Name a proper prior on the scale that you expect: sensitivity --test \"" + text
                            + "\" --set-prior \""
                            + String.join("; ", Tabulate.list(improper, name -> name + " ~ normal(0, 1)")) + "\"");
        }
        PriorMass part = mass(Variant.of(hypothesis.conditions(), within), blocks);
        if (!Double.isFinite(part.log())) {
            throw new NotReached("the prior's density there is zero or infinite");
        }
        return LogConstant.of(
                        part.log() - whole.log(), "prior", Math.hypot(part.standardError(), whole.standardError()))
                .with(otherParameters(hypothesis, blocks).stream().toList());
    }

    private int[] around(Hypothesis hypothesis) {
        return prior.blocks()
                .around(hypothesis.conditions().stream()
                        .flatMapToInt(one -> Arrays.stream(one.contrast().coordinates()))
                        .toArray());
    }

    /** A point's null model has the prior given that point, which a smaller model written by hand seldom has (Heck, 2019). */
    private Optional<Finding> otherParameters(Hypothesis hypothesis, int[] blocks) {
        Variant slice = new Variant(hypothesis.conditions(), List.of()).slice();
        int[] kept = slice.restriction(1, prior.target().dimension()).kept();
        List<String> others = Arrays.stream(around(new Hypothesis(slice.conditions(), 0, false)))
                .filter(j -> Arrays.binarySearch(kept, j) >= 0)
                .limit(5)
                .mapToObj(j -> names.of(prior.parameter(j)))
                .toList();
        return others.isEmpty() || hypothesis.atBound()
                ? Optional.empty()
                : Optional.of(WarningCode.CONDITIONAL_NULL.finding(
                        String.join(", ", others) + (others.size() == 5 && blocks.length > 6 ? " and others" : "")));
    }

    /** The names that the user knows some free coordinates by. */
    List<String> named(List<String> coordinates) {
        return coordinates.stream()
                .map(name ->
                        names.of(prior.parameter(prior.target().coordinates().indexOf(name))))
                .distinct()
                .toList();
    }

    /** The integral of the whole prior. It is the same for any new priors of the same parameters, so normals stand in for them. */
    PriorMass whole(List<PriorChange> changes) {
        List<PriorChange> smooth = Tabulate.list(
                changes,
                change -> PriorChange.of(
                        change.parameter(), change.old(), new PriorDensity(PriorDensity.Kind.NORMAL, new double[] {
                            change.parameter().median(), change.parameter().spread() / 4
                        })));
        Object key = Tabulate.list(changes, PriorChange::coordinate);
        return masses.computeIfAbsent(
                key,
                unknown -> integrate(
                        new Variant(List.of(), smooth),
                        Tabulate.ints(prior.target().dimension(), j -> j)));
    }

    private PriorMass mass(Variant variant, int[] blocks) {
        return masses.computeIfAbsent(List.of(variant, Arrays.toString(blocks)), unknown -> integrate(variant, blocks));
    }

    /** Over some blocks, with the other coordinates held at a draw. */
    private PriorMass integrate(Variant variant, int[] blocks) {
        prior.spent();
        double[] anchor = Points.point(prior.draws().x(), 0);
        Restriction restriction = variant.restriction(1, anchor.length);
        int[] kept = restriction.kept();
        int[] moving = Points.where(kept.length, k -> Arrays.binarySearch(blocks, kept[k]) >= 0);
        Target restricted = restriction.of(new ReweightedTarget(prior.target(), variant.changes(), 1, anchor));
        if (moving.length == 0) {
            return new PriorMass(
                    restricted
                            .logDensityOrZero(
                                    Points.repeated(kept.length == 0 ? new double[1] : Points.gather(anchor, kept), 1))[
                            0],
                    0,
                    List.of());
        }
        FreeTarget block = new HeldTarget(restricted, moving, Points.gather(anchor, kept));
        Points near = Points.of(Points.pick(restriction.near(prior.draws().x()), moving));
        double[] logDensity = block.logDensityOrZero(near.x());
        Points inside = near.select(i -> Double.isFinite(logDensity[i]));
        if (inside.size() < 10) {
            throw new NotReached(
                    "the prior is zero there, or the conditions contradict each other, or few draws lie near them");
        }
        return restriction.hasWalls() && moving.length > 1
                ? prior.sampled(block, inside)
                : prior.blocksOf(
                                block,
                                inside,
                                k -> restriction
                                        .mapInPlaceOf(kept[moving[k]])
                                        .orElseGet(() -> prior.map(kept[moving[k]])))
                        .mass();
    }

    /** The prior's density of a contrast at some values, for a plot. It is NaN throughout unless it can be had without sampling. */
    double[] density(Contrast contrast, double[] values) {
        int[] blocks = prior.blocks().around(contrast.coordinates());
        DoubleFunction<PriorMass> at =
                value -> integrate(new Variant(List.of(new Condition(contrast, value, value)), List.of()), blocks);
        try {
            PriorMass whole = mass(Variant.FITTED, blocks);
            boolean cheap = whole.standardError() < 1e-4
                    && blocks.length <= 100
                    && at.apply(contrast.median()).standardError() < 1e-4
                    && prior.spent() < FOR_A_PLOT;
            return Tabulate.doubles(
                    values, value -> cheap ? Math.exp(at.apply(value).log() - whole.log()) : Double.NaN);
        } catch (NotReached reason) {
            return Points.filled(values.length, Double.NaN);
        }
    }
}
