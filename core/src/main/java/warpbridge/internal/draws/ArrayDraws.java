package warpbridge.internal.draws;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;

/** Draws held in memory, as blocks. */
public final class ArrayDraws implements DrawSource {
    private static final int BLOCK = 4096;

    private final Layout layout;
    private final Engine engine;
    private final List<Part<Block>> parts = new ArrayList<>();
    private final List<long[]> ranges = new ArrayList<>();
    private final long divergences;

    /**
     * @param chains {@code [chain][column][draw]}
     * @param weights {@code [chain][draw]}, or null
     */
    public ArrayDraws(double[][][] chains, double[][] weights, Layout.Order order, Engine engine) {
        this(chains, weights, order, 0, engine);
    }

    public ArrayDraws(double[][][] chains, double[][] weights, Layout.Order order, long divergences, Engine engine) {
        this.engine = engine;
        this.divergences = divergences;
        layout = new Layout(
                Arrays.stream(chains).mapToLong(chain -> chain[0].length).toArray(),
                order,
                weights != null,
                Layout.Recorded.NOTHING);
        long[] offsets = layout.offsets();
        double unit = weights == null
                ? 1
                : Weights.unit(Arrays.stream(weights)
                        .flatMapToDouble(Arrays::stream)
                        .max()
                        .orElse(1));
        for (int chain = 0; chain < chains.length; chain++) {
            for (int from = 0; from < chains[chain][0].length; from += BLOCK) {
                int to = Math.min(from + BLOCK, chains[chain][0].length);
                parts.add(part(chain, from, to, chains[chain], weights == null ? null : weights[chain], unit));
                ranges.add(new long[] {offsets[chain] + from, offsets[chain] + to});
            }
        }
    }

    /** Unweighted Markov chains on this process's threads. */
    public static ArrayDraws of(double[][]... chains) {
        return new ArrayDraws(chains, null, Layout.Order.CHAINS, new LocalEngine());
    }

    /** Each block is copied when it is scanned, so the draws are never held twice. */
    private static Part<Block> part(int chain, int from, int to, double[][] columns, double[] weights, double unit) {
        return action -> action.accept(new Block(
                chain,
                from,
                Arrays.stream(columns)
                        .map(column -> Arrays.copyOfRange(column, from, to))
                        .toArray(double[][]::new),
                weights == null
                        ? null
                        : Arrays.stream(weights, from, to)
                                .map(weight -> weight / unit)
                                .toArray(),
                null,
                i -> "chain " + (chain + 1) + ", draw " + (from + i + 1)));
    }

    @Override
    public Layout layout() {
        return layout;
    }

    @Override
    public long divergences() {
        return divergences;
    }

    @Override
    public LongStream seams() {
        return ranges.stream().mapToLong(range -> range[0]);
    }

    @Override
    public Partitioned<Block> blocks(Wanted wanted) {
        return engine.distribute(IntStream.range(0, parts.size())
                .filter(i -> wanted.any(ranges.get(i)[0], ranges.get(i)[1]))
                .mapToObj(parts::get)
                .toList());
    }
}
