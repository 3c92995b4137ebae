package warpbridge.internal.hypotheses;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import warpbridge.internal.draws.Points;
import warpbridge.internal.estimate.Neighbour;
import warpbridge.internal.estimate.RunState;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.neighbour.NotReached;
import warpbridge.internal.target.FreeTarget;
import warpbridge.internal.target.Target;
import warpbridge.internal.target.TemperedTarget;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.run.Settings;

/**
 * A model with its draws and its constant, from which chains walk to its neighbours.
 *
 * @param settings the user's
 * @param targetError of an answer.
 */
record FittedModel(Neighbour base, Settings settings, double targetError, RunState run) {
    /** What the run's own short chains always raise, and what says nothing about a Bayes factor's error. */
    private static final List<WarningCode> OF_SHORT_CHAINS = List.of(
            WarningCode.CHAINS_DISAGREE,
            WarningCode.FEW_EFFECTIVE_DRAWS,
            WarningCode.BURN_IN,
            WarningCode.EARLY_DRAWS_DIFFER,
            WarningCode.SHUFFLED_ROWS,
            WarningCode.MODE_WEIGHTS);

    private static final List<WarningCode> OF_THE_TARGET =
            List.of(WarningCode.TARGET_NEEDS_DRAWS, WarningCode.TARGET_NEEDS_EVALUATIONS);

    /** Of the target error, for a neighbour. With 0.8, its bridge stopped before its largest weights, and leant low by 0.005. */
    private static final double OWN_SHARE = 0.5;

    Target model() {
        return base.target();
    }

    long seed() {
        return settings.seed();
    }

    /** Some point of a slice, in the whole model's coordinates. */
    double[][] onSlice(Variant slice) {
        return slice.restriction(1, model().dimension())
                .whole(
                        slice.restriction(1, model().dimension()).kept().length == 0
                                ? new double[1][1]
                                : slice.restriction(1, model().dimension())
                                        .near(base.draws().thinned(1).x()));
    }

    Neighbour reach(String name, Variant variant) {
        if (variant.equals(Variant.FITTED)) {
            return base;
        }
        Restriction first = variant.restriction(0, model().dimension());
        return walk(
                name,
                share -> variant.on(model(), share),
                Points.of(first.conditioned(base.draws().resampled(1000).x())),
                variant.conditions().isEmpty());
    }

    /** The same model with other data. */
    FittedModel with(String name, Target changed) {
        if (changed.dimension() != model().dimension()) {
            throw new NotReached("it changes the number of parameters");
        }
        Neighbour found = walk(
                name,
                share -> new TemperedTarget(model(), changed, share),
                base.draws().resampled(1000),
                true);
        return new FittedModel(
                new Neighbour(found.name(), changed, found.draws(), found.solved()), settings, targetError, run);
    }

    private Neighbour walk(String name, DoubleFunction<FreeTarget> family, Points known, boolean sameCoordinates) {
        Fit fit = base.solved().fit();
        boolean wrongGradient = base.solved().result().assessment().findings().stream()
                .anyMatch(found -> found.is(WarningCode.WRONG_GRADIENT));
        Neighbour found = Neighbour.solve(
                name,
                new Neighbour.Path(
                        family,
                        known,
                        model().hasGradient() && !wrongGradient,
                        Optional.of(fit).filter(start -> sameCoordinates)),
                Settings.defaults().withSeed(seed()).withTargetError(OWN_SHARE * targetError),
                settings.targetError().isPresent(),
                run);
        if (found.isUnreliable()) {
            throw new NotReached("chains could not sample it well enough to bridge ("
                    + found.solved().result().headline().warnings().get(0).code() + ")");
        }
        return found;
    }

    /** The bridge's own estimate, without modes that were added for a symmetry. */
    LogConstant constantOf(Neighbour bridged) {
        Assessment assessment = bridged.solved().result().assessment();
        boolean own = !bridged.name().equals(OneFit.BASE);
        return LogConstant.of(
                        assessment.measured(),
                        bridged.name(),
                        assessment.error().standardError())
                .with(assessment.findings().stream()
                        .filter(found -> settings.targetError().isPresent()
                                || OF_THE_TARGET.stream().noneMatch(found::is))
                        .filter(found -> assessment.warnings().contains(found.warning()))
                        .filter(found -> !own || OF_SHORT_CHAINS.stream().noneMatch(found::is))
                        .map(found -> own ? found.prefixed("In the run's own chains: ") : found)
                        .toList());
    }
}
