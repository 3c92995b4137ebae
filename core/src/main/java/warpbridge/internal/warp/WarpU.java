package warpbridge.internal.warp;

import java.util.Arrays;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Component;

/**
 * Warp-U, equations 11, 17 and 18 of Wang, Jones and Meng (2022): l(z) = log sum_k pi_k q(x_k) / g(x_k), where
 * x_k = mu_k + S_k z. It takes K evaluations a point.
 */
public record WarpU(LogRatioEvaluator evaluator) implements WarpToBase {
    @Override
    public int cost() {
        return mixture().size();
    }

    @Override
    public double[][] terms(double[][] z, int[] own, double[] ownRatios, ModelCalls calls) {
        return Tabulate.rows(cost(), k -> {
            double[] term = ownRatios.clone();
            int[] rows = Points.where(own.length, i -> own[i] != k);
            Component component = mixture().component(k);
            if (rows.length > 0) {
                double[] ratios = evaluator
                        .evaluate(component.fromBase(Points.gather(z, rows)), calls)
                        .ratios();
                Points.scatter(ratios, rows, term);
            }
            double logWeight = Math.log(component.weight());
            Arrays.setAll(term, i -> term[i] + logWeight);
            return term;
        });
    }
}
