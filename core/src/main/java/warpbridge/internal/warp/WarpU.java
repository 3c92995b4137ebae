package warpbridge.internal.warp;

import java.util.Arrays;
import warpbridge.internal.draws.Points;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.proposal.Mixture;

/**
 * Warp-U (the paper's equation 19). A draw goes to the base through a randomly chosen component, and there the ratio of
 * the warped density to the base is the sum over k of pi_k q / g at the point's k-th image. With one component this is
 * Warp-II, or Warp-I if its scale is the identity. Averaging over z and -z as well makes it Warp-III.
 */
record WarpU(LogRatioEvaluator images, boolean reflected) implements Warp {
    @Override
    public Mixture mixture() {
        return images.mixture();
    }

    @Override
    public int cost() {
        return mixture().size() * (reflected ? 2 : 1);
    }

    @Override
    public int strata() {
        return 1;
    }

    @Override
    public LogRatios at(Points draws, long key) {
        LogRatioEvaluator.Indexed indexed = images.index(draws, key);
        return atWarped(draws, indexed, mixture().toBase(indexed.y(), indexed.components()));
    }

    /** l at draws that have been sent to the base points z. */
    LogRatios atWarped(Points draws, LogRatioEvaluator.Indexed indexed, double[][] z) {
        int n = draws.size();
        return new LogRatios(sum(z, indexed.components(), indexed.ratios()), new int[n], draws, (cost() - 1L) * n);
    }

    @Override
    public LogRatios atBase(double[][] z, int[] components) {
        LogRatioEvaluator.Compared own = images.evaluate(mixture().fromBase(z, components));
        int n = components.length;
        return new LogRatios(sum(z, components, own.ratios()), new int[n], own.seen(), (long) cost() * n);
    }

    /** Adds the other images to each point's own, whose ratio is known already. */
    private double[] sum(double[][] z, int[] own, double[] ownRatios) {
        int n = own.length;
        double[][] terms = new double[cost()][];
        for (int image = 0; image < terms.length; image++) {
            int k = image % mixture().size();
            boolean mirrored = image != k;
            terms[image] = ownRatios.clone();
            int[] rows = Points.where(n, i -> mirrored || own[i] != k);
            if (rows.length > 0) {
                double[][] from = Points.gather(z, rows);
                for (int j = 0; mirrored && j < from.length; j++) {
                    from[j] = Arrays.stream(from[j]).map(value -> -value).toArray();
                }
                double[] ratios =
                        images.evaluate(mixture().component(k).fromBase(from)).ratios();
                for (int i = 0; i < rows.length; i++) {
                    terms[image][rows[i]] = ratios[i];
                }
            }
            double logWeight = Math.log(mixture().component(k).weight() / (reflected ? 2 : 1));
            for (int i = 0; i < n; i++) {
                terms[image][i] += logWeight;
            }
        }
        double[] ratios = new double[n];
        Kernels.best().softmax(terms, n, ratios);
        return ratios;
    }
}
