package warpbridge.internal.fit;

import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.proposal.Mixture;

/**
 * How far l = log q - log g is from constant over some points: the weighted mean of a loss of e = l - level. The loss
 * is e^2 / 2 near zero and straight far out, so that no single point rules. Where g is too high it is gentler than
 * where g is too low, because only the second gives the bridge a heavy tail.
 */
final class HuberLoss {
    private static final double HIGH = 3;
    private static final double LOW = 2;

    private final Mixture mixture;
    private final List<Points> slices;
    private final List<Mixture.At> at;
    private final double[][] forces;
    private final double loss;

    /** {@code unit} is the size of a typical e, or 1 if that is smaller. */
    HuberLoss(Mixture mixture, List<Points> slices, double unit) {
        this.mixture = mixture;
        this.slices = slices;
        at = Parallel.map(slices.size(), s -> mixture.at(slices.get(s).x()));
        forces = new double[slices.size()][];
        double total = 0;
        double level = 0;
        // Taking one point's l from the others first keeps a huge constant in log q out of the sums.
        double origin = slices.get(0).logQ()[0];
        for (int s = 0; s < forces.length; s++) {
            forces[s] = new double[slices.get(s).size()];
            for (int i = 0; i < forces[s].length; i++) {
                forces[s][i] = (slices.get(s).logQ()[i] - origin - at.get(s).logDensity()[i]) / unit;
                level += slices.get(s).weights()[i] * forces[s][i];
                total += slices.get(s).weights()[i];
            }
        }
        level = balance(level / total);
        double sum = 0;
        for (int s = 0; s < forces.length; s++) {
            for (int i = 0; i < forces[s].length; i++) {
                double e = forces[s][i] - level;
                double weight = slices.get(s).weights()[i] / total;
                sum += weight * loss(e);
                forces[s][i] = weight * unit * force(e);
            }
        }
        loss = sum * unit * unit;
    }

    double loss() {
        return loss;
    }

    /** The moments whose whitened form is minus the gradient of the loss. */
    ExpectationSums moments() {
        return Parallel.map(
                        slices.size(),
                        s -> new ExpectationSums(mixture)
                                .add(mixture, slices.get(s).x(), at.get(s), forces[s]))
                .stream()
                .reduce(ExpectationSums::merge)
                .orElseThrow();
    }

    /** The level at which the forces cancel, by reweighted means. */
    private double balance(double start) {
        double level = start;
        for (int iteration = 0; iteration < 30; iteration++) {
            double sum = 0;
            double stiffness = 0;
            for (int s = 0; s < forces.length; s++) {
                double[] weights = slices.get(s).weights();
                for (int i = 0; i < weights.length; i++) {
                    double e = forces[s][i] - level;
                    double force = force(e);
                    sum += weights[i] * force;
                    stiffness += weights[i] * (force == e ? 1 : force / e);
                }
            }
            level += sum / stiffness;
            if (Math.abs(sum / stiffness) < 1e-4) {
                break;
            }
        }
        return level;
    }

    private static double force(double e) {
        return Math.max(-LOW, Math.min(HIGH, e));
    }

    private static double loss(double e) {
        double force = force(e);
        return force * (e - force / 2);
    }
}
