package warpbridge.internal.hypotheses;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.neighbour.NotReached;
import warpbridge.internal.target.FreeTarget;
import warpbridge.internal.target.Target;

/** The fitted model under some conditions and some other priors. Its density is q r, for a ratio r that needs no call of the model. */
record Variant(List<Condition> conditions, List<PriorChange> changes) implements Serializable {
    static final Variant FITTED = new Variant(List.of(), List.of());

    /** The new priors' supports become conditions too, so that no chain meets a wall. */
    static Variant of(List<Condition> conditions, List<PriorChange> changes) {
        List<Condition> all = Condition.merged(
                Stream.concat(conditions.stream(), changes.stream().flatMap(change -> change.support().stream()))
                        .toList());
        if (all.stream().anyMatch(one -> one.lower() > one.upper())
                || points(all).size() > points(conditions).size()) {
            throw new NotReached("the new prior gives it no probability");
        }
        return new Variant(all, changes);
    }

    private static List<Condition> points(List<Condition> conditions) {
        return conditions.stream().filter(Condition::isPoint).toList();
    }

    /** With its equalities alone. Variants of one slice can share their points. */
    Variant slice() {
        return new Variant(points(conditions), List.of());
    }

    /** Whether r is the same all over the slice, as it is when the new priors are those of the parameters held. */
    boolean isProportionalToSlice() {
        return conditions.stream().allMatch(Condition::isPoint)
                && changes.stream()
                        .allMatch(change -> conditions.stream()
                                .anyMatch(one -> one.contrast()
                                        .form()
                                        .equals(change.parameter().form())));
    }

    /** Log r at points of its slice. */
    double[] logRatio(double[][] x) {
        double[] log = new double[x[0].length];
        changes.forEach(change ->
                LowerTriangular.addScaled(Tabulate.doubles(x[change.coordinate()], change::logRatio), 1, log));
        conditions.stream()
                .filter(one -> !one.isPoint())
                .forEach(one -> LowerTriangular.addScaled(
                        Tabulate.doubles(
                                one.contrast().at(x), value -> one.holdsAt(value) ? 0 : Double.NEGATIVE_INFINITY),
                        1,
                        log));
        return log;
    }

    Restriction restriction(double share, int dimension) {
        return new Restriction(Tabulate.list(conditions, one -> one.moved(share)), dimension);
    }

    /** On the way from the fitted model, at 0, to this one, at 1. The conditions move first, and then the priors change. */
    FreeTarget on(Target model, double share) {
        double turn = changes.isEmpty() ? 1 : conditions.isEmpty() ? 0 : 0.5;
        return restriction(share >= turn ? 1 : share / turn, model.dimension())
                .of(new ReweightedTarget(model, changes, share <= turn ? 0 : (share - turn) / (1 - turn), null));
    }

    /** The variants that find the modes which heavy-tailed priors may give this one. */
    List<Variant> guides() {
        return IntStream.range(
                        0,
                        isProportionalToSlice()
                                        || changes.stream()
                                                .allMatch(change -> change.density()
                                                        .peakAndTails()
                                                        .isEmpty())
                                ? 0
                                : 2)
                .mapToObj(k -> new Variant(
                        conditions,
                        Tabulate.list(
                                changes,
                                change -> change.density().peakAndTails().isEmpty()
                                        ? change
                                        : new PriorChange(
                                                change.parameter(),
                                                change.old(),
                                                change.density().peakAndTails().get(k),
                                                0))))
                .toList();
    }
}
