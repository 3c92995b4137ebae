package warpbridge.internal.wanglandau;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.estimate.Estimator;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Variance;
import warpbridge.internal.modes.ChainBatches;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.target.RestrictedTarget;
import warpbridge.internal.target.Target;
import warpbridge.run.SampleSettings;
import warpbridge.run.Settings;

/** The runs of some independent Wang-Landau walkers. */
public final class WalkerRuns {
    /** Walkers that step together, so that the model gets blocks of points. */
    private static final int TEAM = 8;

    private final List<Walker.Walk> walks;

    public WalkerRuns(Target target, EnergyProposal proposal, SampleSettings settings, long key, Engine engine) {
        walks = ChainBatches.run(
                engine,
                settings.walkers(),
                Math.min(TEAM, settings.walkers() / 2),
                Walker.team(target, proposal, settings.stages(), settings.steps(), key));
    }

    /** Wang-Landau's own estimate of log c: the mean of the walkers'. */
    public double estimate() {
        return StatUtils.mean(estimates());
    }

    public double standardError() {
        return new Variance(StatUtils.variance(estimates()) / walks.size(), walks.size() - 1).standardError();
    }

    private double[] estimates() {
        return walks.stream().mapToDouble(Walker.Walk::estimate).toArray();
    }

    public long evaluations() {
        return walks.stream().mapToLong(Walker.Walk::evaluations).sum();
    }

    /** Each walker's weighted draws, in free coordinates. */
    List<Points> draws() {
        return walks.stream().map(Walker.Walk::draws).toList();
    }

    /**
     * Resamples {@code count} of the walkers' draws by weight, and estimates log c from those. The resampling is systematic and keeps
     * the order of the run, so the copies of a draw stay side by side, in one fold.
     */
    public TypedResult bridge(Target target, int count, Settings settings, Context context) {
        long room = settings.maxEvaluations().orElse(Long.MAX_VALUE) / 4;
        int each = (int) Math.max(25, Math.min(count, room) / walks.size());
        long key = RandomKeys.of(settings.seed(), "resample");
        double[][][] chains = new double[walks.size()][][];
        Arrays.setAll(chains, w -> resample(walks.get(w).draws(), each, RandomKeys.uniform(key, w)));
        return Estimator.estimate(
                new ArrayDraws(chains, null, Layout.Order.CHAINS, context.engine()),
                RestrictedTarget.free(target),
                settings,
                context);
    }

    private static double[][] resample(Points draws, int count, double offset) {
        double[] cumulative = draws.weights().clone();
        for (int i = 1; i < cumulative.length; i++) {
            cumulative[i] += cumulative[i - 1];
        }
        int[] rows = new int[count];
        int row = 0;
        for (int i = 0; i < count; i++) {
            while (cumulative[row] < (i + offset) / count * cumulative[cumulative.length - 1]) {
                row++;
            }
            rows[i] = row;
        }
        return Points.gather(draws.x(), rows);
    }
}
