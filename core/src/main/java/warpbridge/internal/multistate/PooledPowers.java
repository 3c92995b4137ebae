package warpbridge.internal.multistate;

import java.io.Serializable;
import java.util.TreeMap;
import warpbridge.internal.draws.Block;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.math.Tabulate;

/**
 * Pools the betas of a ladder that adapts, which has new ones at every step. A draw at beta b moves up to its pool's largest, B, with
 * the weight L^(B - b) / exp((B - b) m). That is exact for any m, and the pool's mean log likelihood keeps the weights near 1.
 */
public final class PooledPowers implements Serializable {
    /** Betas are first gathered in bins of this width in their logarithm. */
    private static final double BIN = 0.005;

    /** A pool's range of beta times the deviation of its log likelihood. Its weights then leave over two thirds of its draws. */
    private static final double WIDEST = 1;

    /** By each pool's largest beta, its mean log likelihood. */
    private final TreeMap<Double, Double> pools = new TreeMap<>();

    private record Bin(double lowest, double highest, double count, double mean, double squares)
            implements Serializable {
        Bin plus(Bin other) {
            double gap = other.mean - mean;
            double share = other.count / (count + other.count);
            return new Bin(
                    Math.min(lowest, other.lowest),
                    Math.max(highest, other.highest),
                    count + other.count,
                    mean + share * gap,
                    squares + other.squares + gap * gap * count * share);
        }
    }

    /** One pass. Beta 0 stays a state of its own. */
    public PooledPowers(Partitioned<Block> blocks) {
        TreeMap<Long, Bin> bins = blocks.aggregate(new Job.Of<Block, TreeMap<Long, Bin>>(
                TreeMap::new, PooledPowers::add, (left, right) -> {
                    right.forEach((key, bin) -> left.merge(key, bin, Bin::plus));
                    return left;
                }));
        Bin pool = null;
        for (Bin bin : bins.descendingMap().values()) {
            Bin both = pool == null ? bin : pool.plus(bin);
            pool = (both.highest - both.lowest) * Math.sqrt(both.squares / both.count) <= WIDEST
                            && both.highest <= 2 * both.lowest
                    ? both
                    : bin;
            pools.put(pool.highest, pool.mean);
        }
    }

    private static TreeMap<Long, Bin> add(TreeMap<Long, Bin> bins, Block block) {
        for (int i = 0; i < block.size(); i++) {
            double beta = block.columns()[0][i];
            if (beta > 0) {
                bins.merge(
                        Math.round(Math.log(beta) / BIN), new Bin(beta, beta, 1, block.columns()[1][i], 0), Bin::plus);
            }
        }
        return bins;
    }

    /** The same rows, at their pools' betas. */
    public Block pooled(Block block) {
        double[][] columns = block.columns().clone();
        columns[0] = Tabulate.doubles(columns[0], beta -> beta > 0 ? pools.ceilingKey(beta) : 0);
        double[] weights = Tabulate.doubles(block.size(), i -> {
            double rise = columns[0][i] - block.columns()[0][i];
            return block.weight(i) * (rise == 0 ? 1 : Math.exp(rise * (columns[1][i] - pools.get(columns[0][i]))));
        });
        return new Block(block.chain(), block.start(), columns, weights, null, block.origin());
    }
}
