package warpbridge.internal.estimate;

import java.util.Optional;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.policy.Policy;
import warpbridge.internal.target.BranchCuts;
import warpbridge.internal.target.FreeTarget;
import warpbridge.internal.target.Target;
import warpbridge.run.Settings;

/** An estimate in two steps, for a command that looks at the draws before it, or goes on from its fit after it. */
public final class Estimation {
    private final Problem problem;
    private final RunState run;

    private Estimation(Problem problem, RunState run) {
        this.problem = problem;
        this.run = run;
    }

    /** A result with its last fit, from which a neighbouring problem can start. */
    public record Solved(Fit fit, TypedResult result) {}

    /**
     * Reviews the user's draws. A given mixture is taken to come from an earlier run on these draws, so only the later ones are
     * bridged, as in that run.
     */
    public static Estimation of(DrawSource draws, Target model, Settings settings, Context context) {
        Policy.refuseConflicts(settings, false);
        RunState run = new RunState(context, settings);
        return new Estimation(Problem.of("main", draws, BranchCuts.on(draws, model), settings, true, run), run);
    }

    /** For chains that the run has sampled itself, as {@code [chain][coordinate][draw]}. They need no review. */
    public static Estimation ofOwnChains(
            String name, double[][][] chains, FreeTarget target, Settings settings, Context context) {
        RunState run = new RunState(context, settings);
        return new Estimation(
                Problem.unreviewed(
                        name,
                        new ArrayDraws(chains, null, Layout.Order.CHAINS, new LocalEngine()),
                        target,
                        settings,
                        run),
                run);
    }

    /** The model, with its cuts and bounds moved to suit the draws. */
    public Target target() {
        return problem.target();
    }

    /** The driver's sample, in free coordinates. */
    public Points draws() {
        return problem.draws().points();
    }

    /** @param neighbour the fit of a density with the same coordinates, to start from */
    public Solved solve(Optional<Fit> neighbour) {
        return Estimator.solve(neighbour.map(problem::startingFrom).orElse(problem), Optional.empty(), run);
    }
}
