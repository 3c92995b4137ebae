package warpbridge.internal.draws;

import java.io.Serializable;

/**
 * Up to a few thousand consecutive draws of one chain, on the parameters' natural scale. Nobody changes its arrays.
 *
 * @param chain the chain's index in the {@link Layout}
 * @param start the position in the chain of the first draw, from 0, after warm-up, burn-in and thinning
 * @param columns {@code columns[c][i]} is column c of draw i; each array is exactly {@link #size} long
 * @param weights one for each draw, finite and not negative, or null
 * @param recorded the log density that the sampler recorded, or null
 */
public record Block(int chain, long start, double[][] columns, double[] weights, double[] recorded, Origin origin)
        implements Serializable {

    /** Says where a draw of a block came from, for messages: "chain_1.csv, line 1042". */
    @FunctionalInterface
    public interface Origin extends Serializable {
        String of(int draw);
    }

    public int size() {
        return columns[0].length;
    }

    public double weight(int draw) {
        return weights == null ? 1 : weights[draw];
    }
}
