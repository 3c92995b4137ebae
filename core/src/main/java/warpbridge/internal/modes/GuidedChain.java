package warpbridge.internal.modes;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.target.Target;

/**
 * The state and the proposals of a Metropolis-Hastings chain that a mixture g guides. Its owner accepts or refuses.
 *
 * <p>A jump is a fresh draw of g. The other steps first pick a component k by its responsibility r_k(x).
 *
 * <ul>
 *   <li>A Warp-U step maps x to the base through k, and back through a component k' drawn by weight (Ding, Jones, Meng
 *       and Tao, arXiv 2401.00667). The pair (z, k) has the density pi_k phi(z) q / g, so the Hastings ratio is that of
 *       q / g, as for a jump. It takes one evaluation, where drawing k' from its conditional takes K.
 *   <li>A radial step scales x about k's centre by s, with the Jacobian s^d. It crosses heavy tails quickly.
 *   <li>A random-walk step has k's shape.
 * </ul>
 */
public final class GuidedChain {
    private final Mixture mixture;
    private final Moves moves;
    private final SplittableRandom random;
    private State state;
    private State offered;
    private double[] proposed;
    /** The component of a radial or random-walk step, or -1. */
    private int local;

    private double logJacobian;

    /** A point, with log q and its place among the points at which the mixture was evaluated. */
    private record State(double[] x, double logQ, Mixture.At at, int column) {
        double logRatio() {
            return logQ - at.logDensity()[column];
        }
    }

    /** It has no state until it accepts a jump or a given point. */
    public GuidedChain(Mixture mixture, Moves moves, SplittableRandom random) {
        this.mixture = mixture;
        this.moves = moves;
        this.random = random;
    }

    /** Evaluates the proposals of chains that share a mixture, in one call of the model. */
    public static void evaluate(List<GuidedChain> chains, Target target) {
        if (chains.isEmpty()) {
            return;
        }
        double[][] rows = new double[chains.size()][];
        Arrays.setAll(rows, i -> chains.get(i).proposed);
        double[][] x = Points.transposed(rows);
        double[] values = target.logDensityOrZero(x);
        Mixture.At at = chains.get(0).mixture.at(x);
        for (int i = 0; i < rows.length; i++) {
            chains.get(i).offered = new State(rows[i], values[i], at, i);
        }
    }

    /** Proposes the kind of step that a uniform number picks. Those under {@link Moves#jump} pick a jump. */
    public void propose(double uniform) {
        local = -1;
        logJacobian = 0;
        int d = mixture.dimension();
        if (uniform < moves.jump()) {
            double[][] stretch = {{1}};
            mixture.base().stretch(stretch, new double[] {random.nextDouble(Double.MIN_NORMAL, 1)});
            Component to = mixture.component(mixture.pick(random.nextDouble()));
            proposed = shifted(to.centre(), stretch[0][0], to, ChainBatches.normals(random, d));
            return;
        }
        int k = state.at.pick(state.column, 1 - random.nextDouble());
        Component own = mixture.component(k);
        if (uniform < moves.jump() + moves.warp()) {
            Component to = mixture.component(mixture.pick(random.nextDouble()));
            // With the sign turned, a step back into the same component is still a move. The base is symmetric.
            proposed = shifted(to.centre(), to == own ? -1 : 1, to, whitened(own, state.x));
        } else if (uniform < moves.jump() + moves.warp() + moves.radial()) {
            // Sizes from what suits a normal mode, 1 / sqrt(2d) or a little more, to what suits a Cauchy one.
            double logScale = random.nextGaussian() * Math.pow(d, -0.5 * random.nextDouble());
            local = k;
            logJacobian = d * logScale;
            proposed = shifted(own.centre(), Math.exp(logScale), own, whitened(own, state.x));
        } else {
            local = k;
            proposed = shifted(
                    state.x, Math.exp(random.nextDouble(-1, 2)) / Math.sqrt(d), own, ChainBatches.normals(random, d));
        }
    }

    void propose(double[] point) {
        proposed = point;
    }

    /** The log of the Metropolis-Hastings ratio for the target q. */
    public double logAcceptance() {
        return local < 0
                ? offered.logRatio() - state.logRatio()
                : offered.logQ
                        - state.logQ
                        + logJacobian
                        + Math.log(offered.at.responsibilities()[local][offered.column]
                                / state.at.responsibilities()[local][state.column]);
    }

    public void accept() {
        state = offered;
    }

    public double[] x() {
        return state.x;
    }

    public double logQ() {
        return state.logQ;
    }

    /** Log q - log g. */
    public double logRatio() {
        return state.logRatio();
    }

    public double offeredLogQ() {
        return offered.logQ;
    }

    public double offeredLogRatio() {
        return offered.logRatio();
    }

    /** The z with x = centre + S z, by forward substitution. */
    static double[] whitened(Component component, double[] x) {
        double[][] factor = component.scale().factor();
        double[] z = new double[x.length];
        for (int j = 0; j < z.length; j++) {
            z[j] = (x[j] - component.centre()[j] - LowerTriangular.dot(factor[j], z, j)) / factor[j][j];
        }
        return z;
    }

    private static double[] shifted(double[] from, double multiple, Component shape, double[] z) {
        double[] next = from.clone();
        LowerTriangular.addScaled(LowerTriangular.times(shape.scale().factor(), z), multiple, next);
        return next;
    }
}
