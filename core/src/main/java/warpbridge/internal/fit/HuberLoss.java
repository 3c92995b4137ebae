package warpbridge.internal.fit;

import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.proposal.Mixture;

/**
 * How far l = log q - log g is from constant over some points: the weighted mean of a loss of e = l - centre. The loss
 * is e^2 / 2 near zero and straight far out, so that no single point rules. Where g is too high it is gentler than
 * where g is too low, because only the second gives the bridge a heavy tail.
 */
final class HuberLoss {
    /** Where the loss turns straight, in typical residuals: above for g too low, and below for g too high. */
    private static final double HIGH = 3;

    private static final double LOW = 2;

    private final Mixture mixture;
    private final List<Points> slices;
    private final List<Mixture.At> at;
    private final double[][] residuals;
    private final double loss;

    /** {@code unit} is the size of a typical e, or 1 if that is smaller. */
    HuberLoss(Mixture mixture, List<Points> slices, double unit) {
        this.mixture = mixture;
        this.slices = slices;
        at = Parallel.map(slices.size(), s -> mixture.at(slices.get(s).x()));
        residuals = new double[slices.size()][];
        double total = 0;
        double centre = 0;
        // Taking one point's l from the others first keeps a huge constant in log q out of the sums.
        double origin = slices.get(0).logQ()[0];
        for (int s = 0; s < residuals.length; s++) {
            residuals[s] = new double[slices.get(s).size()];
            for (int i = 0; i < residuals[s].length; i++) {
                residuals[s][i] = (slices.get(s).logQ()[i] - origin - at.get(s).logDensity()[i]) / unit;
                centre += slices.get(s).weights()[i] * residuals[s][i];
                total += slices.get(s).weights()[i];
            }
        }
        centre = location(centre / total);
        double sum = 0;
        for (int s = 0; s < residuals.length; s++) {
            for (int i = 0; i < residuals[s].length; i++) {
                double e = residuals[s][i] - centre;
                double weight = slices.get(s).weights()[i] / total;
                sum += weight * loss(e);
                residuals[s][i] = weight * unit * psi(e);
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
                                .add(mixture, slices.get(s).x(), at.get(s), residuals[s]))
                .stream()
                .reduce(ExpectationSums::merge)
                .orElseThrow();
    }

    /** The Huber location: the root c of sum_i w_i psi(l_i - c), by reweighted least squares. */
    private double location(double start) {
        double centre = start;
        for (int iteration = 0; iteration < 30; iteration++) {
            double sum = 0;
            double weightSum = 0;
            for (int s = 0; s < residuals.length; s++) {
                double[] weights = slices.get(s).weights();
                for (int i = 0; i < weights.length; i++) {
                    double e = residuals[s][i] - centre;
                    double psi = psi(e);
                    sum += weights[i] * psi;
                    weightSum += weights[i] * (psi == e ? 1 : psi / e);
                }
            }
            centre += sum / weightSum;
            if (Math.abs(sum / weightSum) < 1e-4) {
                break;
            }
        }
        return centre;
    }

    private static double psi(double e) {
        return Math.max(-LOW, Math.min(HIGH, e));
    }

    private static double loss(double e) {
        double psi = psi(e);
        return psi * (e - psi / 2);
    }
}
