package warpbridge.internal.estimate;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.Context;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.neighbour.NotReached;
import warpbridge.internal.prior.Prior;
import warpbridge.internal.prior.PriorAudit;
import warpbridge.internal.prior.PriorBlocks;
import warpbridge.internal.prior.PriorMass;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.FreeTarget;
import warpbridge.internal.target.Target;
import warpbridge.internal.target.TemperedTarget;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;

/** Integrates the blocks of a prior that need sampling, with the estimator itself and on the driver. */
public record BridgedPrior(long seed, double targetError) implements PriorBlocks.Sampler {
    /** Three of these stay within 0.002. */
    private static final double OF_AN_AUDIT = 0.0007;

    /** What the integral of a model's prior shows. */
    public static List<Finding> audit(Target model, Points draws, Settings settings) {
        if (model.priorIsNormalised()) {
            return List.of(WarningCode.NORMALISED_PRIOR.finding(0.0, 0.0, 0.0));
        }
        return PriorAudit.findings(
                model,
                Prior.of(
                        model,
                        draws,
                        new BridgedPrior(
                                settings.seed(),
                                Math.max(OF_AN_AUDIT, settings.targetError().orElse(0) / 3))),
                settings.aliases());
    }

    /** Chains walk to the block from a normal about the posterior's draws. */
    @Override
    public PriorMass integrate(FreeTarget block, Points start) {
        Settings settings = Settings.defaults().withSeed(seed).withTargetError(targetError);
        Target near = new Near(block.coordinates(), Tabulate.doubles(start.x(), StatUtils::mean), start.deviations());
        Neighbour.Path path = new Neighbour.Path(
                power -> new TemperedTarget(near, block, power), start, block.hasGradient(), Optional.empty());
        Result result = Neighbour.solve("prior", path, settings, false, new RunState(Context.local(), settings))
                .solved()
                .result()
                .headline();
        if (result.verdict() == Verdict.UNRELIABLE) {
            throw new NotReached("the prior of " + String.join(", ", Variable.namesOf(block.coordinates()))
                    + " could not be sampled well enough to bridge ("
                    + result.warnings().get(0).code() + "), and may be improper");
        }
        return new PriorMass(result.estimate(), result.standardError(), List.of());
    }

    private record Near(List<String> coordinates, double[] means, double[] deviations) implements FreeTarget {
        @Override
        public boolean hasGradient() {
            return true;
        }

        @Override
        public Evaluations evaluate(double[][] free, boolean withGradient) {
            double[][] slopes = Tabulate.rows(
                    free.length, j -> Tabulate.doubles(free[j], x -> (means[j] - x) / deviations[j] / deviations[j]));
            return new Evaluations(
                    Tabulate.doubles(
                            free[0].length,
                            i -> Tabulate.sum(free.length, j -> slopes[j][i] * (free[j][i] - means[j]) / 2)),
                    withGradient ? slopes : new double[0][],
                    Map.of());
        }
    }
}
