package warpbridge.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Scale;
import warpbridge.run.InputException;

/**
 * The M-step, and what keeps it from a singular scale. A component with weighted sum of squares S and weight N gets the
 * scale matrix (S + 2a Q) / (N + 2a), with a = 1 / sqrt(n), as in Chen and Tan (2009).
 *
 *
 * @param spreads the interquartile range of each coordinate
 * @param shrinkage correlations are pulled toward zero as if by this many draws for each dimension
 */
public record MaximisationStep(double[] spreads, ScalePrior prior, double shrinkage) {
    /** Q over the pooled scale: it leaves alone a mode a hundred times narrower than the others. */
    private static final double POOLED_FRACTION = 1e-4;
    /** The first relative increase of a diagonal that rounding has made singular. */
    private static final double RIDGE = 1e-13;

    public static MaximisationStep of(Points points, ScalePrior prior) {
        double[] spreads = new double[points.dimension()];
        Arrays.setAll(spreads, j -> {
            double spread = new WeightedQuantiles(points.x()[j], points.weights()).spread();
            return spread > 0 ? spread : 1;
        });
        return new MaximisationStep(spreads, prior, 0);
    }

    public MaximisationStep withShrinkage(double value) {
        return new MaximisationStep(spreads, prior, value);
    }

    /** The next mixture. It has as many components as the last. */
    public Mixture maximise(Mixture last, ExpectationSums moments) {
        int size = last.size();
        double[][] shifts = new double[size][last.dimension()];
        double[][][] scatters = new double[size][][];
        for (int k = 0; k < size; k++) {
            LowerTriangular.addScaled(moments.first[k], 1 / Math.max(moments.masses[k], 1e-100), shifts[k]);
            scatters[k] = scatter(moments, k, shifts[k], last.isFull());
        }
        double strength = 2 / Math.sqrt(Math.max(1, moments.total()));
        double[][] pooled = pooled(scatters, Arrays.stream(moments.masses).sum(), last.isFull());
        List<Component> components = new ArrayList<>();
        for (int k = 0; k < size; k++) {
            double[] centre = last.component(k).centre().clone();
            LowerTriangular.addScaled(shifts[k], 1, centre);
            Scale scale = last.isFull()
                    ? full(scatters[k], moments.masses[k], moments.counts[k], strength, pooled)
                    : diagonal(scatters[k][0], moments.masses[k], strength, pooled[0]);
            components.add(new Component(Math.max(moments.counts[k], 1e-8), centre, scale));
        }
        return new Mixture(last.base(), components);
    }

    /** The sum of squares about the new centre. */
    private static double[][] scatter(ExpectationSums moments, int k, double[] shift, boolean full) {
        double[][] scatter = new double[moments.second[k].length][];
        for (int j = 0; j < scatter.length; j++) {
            scatter[j] = moments.second[k][j].clone();
            for (int c = 0; c < scatter[j].length; c++) {
                scatter[j][c] -= moments.first[k][c] * shift[full ? j : c];
            }
        }
        return scatter;
    }

    private double[][] pooled(double[][][] scatters, double mass, boolean full) {
        double[][] pooled = full ? LowerTriangular.zero(spreads.length) : new double[1][spreads.length];
        for (double[][] scatter : scatters) {
            for (int j = 0; j < pooled.length; j++) {
                LowerTriangular.addScaled(scatter[j], 1 / mass, pooled[j]);
            }
        }
        for (int j = 0; j < spreads.length; j++) {
            pooled[full ? j : 0][j] = Math.max(pooled[full ? j : 0][j], 1e-20 * spreads[j] * spreads[j]);
        }
        return pooled;
    }

    private Scale diagonal(double[] scatter, double mass, double strength, double[] pooled) {
        double[] out = new double[scatter.length];
        for (int j = 0; j < out.length; j++) {
            double target = prior == ScalePrior.INTERQUARTILE ? spreads[j] * spreads[j] : POOLED_FRACTION * pooled[j];
            out[j] = Math.sqrt((Math.max(0, scatter[j]) + strength * target) / (mass + strength));
        }
        return Scale.diagonal(out);
    }

    private Scale full(double[][] scatter, double mass, double count, double strength, double[][] pooled) {
        int d = scatter.length;
        double size = Double.POSITIVE_INFINITY;
        for (int j = 0; j < d; j++) {
            size = Math.min(size, Math.max(0, scatter[j][j]) / (mass + strength) / pooled[j][j]);
        }
        double pooledWeight = prior == ScalePrior.POOLED ? size + strength * POOLED_FRACTION : 0;
        double divisor = mass + strength;
        double kept = shrinkage == 0 ? 1 : count / (count + shrinkage * d);
        double[][] matrix = LowerTriangular.zero(d);
        for (int j = 0; j < d; j++) {
            for (int c = 0; c <= j; c++) {
                matrix[j][c] = (scatter[j][c] + pooledWeight * pooled[j][c]) / divisor * (c == j ? 1 : kept);
            }
            matrix[j][j] = Math.abs(matrix[j][j])
                    + (prior == ScalePrior.INTERQUARTILE ? strength * spreads[j] * spreads[j] / divisor : 0);
        }
        for (double ridge = RIDGE; ridge < 1e3; ridge *= 100) {
            Optional<double[][]> factor = LowerTriangular.cholesky(matrix);
            if (factor.isPresent()) {
                return Scale.full(factor.get());
            }
            for (int j = 0; j < d; j++) {
                matrix[j][j] *= 1 + ridge;
            }
        }
        throw new InputException(
                "the draws", "their squares overflow", "Rescale the parameters, or remove a chain that diverged.");
    }
}
