package warpbridge.internal.modes;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Scale;

/**
 * An EM step for one t component, from short chains whose few effective draws may say less than its present shape does.
 * The moments are taken in the component's own coordinates, where "no change" is a mean of 0 and a multiple of I. Each
 * change D is shrunk toward that by the factor (D_1 . D_2) / (D . D), from two independent halves of the chains, which
 * estimates the share of D that is not noise, as in Ledoit and Wolf (2004).
 */
final class ComponentUpdate {
    /** A point with less responsibility than this is skipped. */
    private static final double NEGLIGIBLE = 1e-3;
    /** A half with fewer draws than this leaves the component as it is. */
    private static final double FEWEST_DRAWS = 10;
    /** Keeps the scale regular when the draws span less than every dimension. */
    private static final double MOST_TRUST = 0.98;

    /** The factor by which free chains may raise a mean variance in one step. Four such steps widen a component by half. */
    private static final double MOST_GROWTH = 1.25;

    /** The same within modes. A Cauchy mode's variance is some 70 times what its curvature says, and there are six steps. */
    private static final double MOST_EARLY_GROWTH = 6;

    private final Component component;
    private final int d;
    private final double[] counts = new double[2];
    private final double[] masses = new double[2];
    private final double[][] first;
    private final double[][][] second;

    private ComponentUpdate(Component component) {
        this.component = component;
        d = component.centre().length;
        first = new double[2][d];
        second = new double[][][] {LowerTriangular.zero(d), LowerTriangular.zero(d)};
    }

    /**
     * Every component after one step, with its count of draws as its weight. Plain EM would hand the far tails of all the modes
     * to the widest component, which would then grow until it had lost its own mode. So chains that are kept in a mode fit only its
     * component, and free chains widen one only slowly.
     *
     * @param free whether the chains move between modes. If not, each component has as many, in the components' order
     */
    static List<Component> of(Mixture mixture, List<Points> chains, boolean free) {
        List<ComponentUpdate> updates =
                mixture.components().stream().map(ComponentUpdate::new).toList();
        for (int c = 0; c < chains.size(); c++) {
            double[][] rows = Points.transposed(chains.get(c).x());
            Mixture.At at = mixture.at(chains.get(c).x());
            int own = c / (chains.size() / mixture.size());
            for (int k = free ? 0 : own; k < (free ? mixture.size() : own + 1); k++) {
                for (int i = 0; i < rows.length; i++) {
                    double share = at.responsibilities()[k][i];
                    if (share > NEGLIGIBLE) {
                        updates.get(k).add(c % 2, rows[i], share, mixture.base().precision(at.squares()[k][i]));
                    }
                }
            }
        }
        return Tabulate.list(
                updates,
                update -> update.updated(free ? MOST_GROWTH : MOST_EARLY_GROWTH)
                        .withWeight(update.counts[0] + update.counts[1]));
    }

    private void add(int half, double[] x, double share, double precision) {
        double[] z = GuidedChain.whitened(component, x);
        double weight = share * precision;
        counts[half] += share;
        masses[half] += weight;
        LowerTriangular.addScaled(z, weight, first[half]);
        for (int j = 0; j < d; j++) {
            for (int c = 0; c <= j; c++) {
                second[half][j][c] += weight * z[j] * z[c];
            }
        }
    }

    private Component updated(double mostGrowth) {
        if (Math.min(counts[0], counts[1]) < FEWEST_DRAWS) {
            return component;
        }
        double[][] means = new double[2][];
        Arrays.setAll(means, half -> Tabulate.doubles(first[half], sum -> sum / masses[half]));
        double[] shift = shrunk(means[0], means[1]);
        double[] sizes = new double[2];
        double[][] changes = new double[2][d * (d + 1) / 2];
        for (int half = 0; half < 2; half++) {
            sizes[half] = anisotropy(half, means[half], shift, changes[half]);
        }
        double[] change = shrunk(changes[0], changes[1]);
        double size = (sizes[0] + sizes[1]) / 2;
        double damping = Math.min(1, mostGrowth / size);
        Arrays.setAll(change, i -> damping * change[i]);
        double[][] scatter = LowerTriangular.zero(d);
        for (int j = 0; j < d; j++) {
            System.arraycopy(change, j * (j + 1) / 2, scatter[j], 0, j + 1);
            // Chains that never moved would give zero.
            scatter[j][j] += Math.max(1e-2, damping * size);
        }
        double[][] factor = component.scale().factor();
        double[] centre = component.centre().clone();
        LowerTriangular.addScaled(LowerTriangular.times(factor, shift), 1, centre);
        return LowerTriangular.cholesky(scatter)
                .map(root -> new Component(1, centre, Scale.full(LowerTriangular.product(factor, root))))
                .orElse(component);
    }

    /** Fills {@code packed} with a half's scatter about the new centre less s I, and returns s, its mean diagonal. */
    private double anisotropy(int half, double[] mean, double[] shift, double[] packed) {
        for (int j = 0; j < d; j++) {
            for (int c = 0; c <= j; c++) {
                packed[j * (j + 1) / 2 + c] = second[half][j][c] / masses[half]
                        - mean[j] * shift[c]
                        - shift[j] * mean[c]
                        + shift[j] * shift[c];
            }
        }
        double size =
                IntStream.range(0, d).mapToDouble(j -> packed[j * (j + 3) / 2]).sum() / d;
        IntStream.range(0, d).forEach(j -> packed[j * (j + 3) / 2] -= size);
        return size;
    }

    private static double[] shrunk(double[] one, double[] other) {
        double[] mean = Tabulate.doubles(one.length, i -> (one[i] + other[i]) / 2);
        double signal = LowerTriangular.dot(one, other, one.length);
        double trust = signal > 0 ? Math.min(MOST_TRUST, signal / LowerTriangular.dot(mean, mean, mean.length)) : 0;
        return Arrays.stream(mean).map(value -> trust * value).toArray();
    }
}
