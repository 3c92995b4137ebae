package warpbridge.internal.evidence;

import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.engine.Transform;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.output.Details;
import warpbridge.internal.pass.DrawPass;

/** The posterior mean and variance of the log likelihood, with their errors, from one scan. */
public final class LikelihoodMoments {
    private LikelihoodMoments() {}

    /** @param view gives a block whose one column is the log likelihood */
    public static Details.LogLikelihood of(DrawSource draws, Timeline timeline, Transform<Block, Block> view) {
        int slots = DrawPass.slots(timeline, timeline.draws(), 1);
        double[][] batches;
        try (Partitioned<Block> blocks = draws.blocks(DrawSource.Wanted.ALL)) {
            batches = blocks.aggregate(new Job.Of<Block, double[][]>(
                    () -> new double[timeline.series() * slots][3],
                    (sums, block) -> add(sums, view.apply(block), timeline, slots),
                    (left, right) -> {
                        IntStream.range(0, left.length).forEach(b -> merge(left[b], right[b]));
                        return left;
                    }));
        }
        double[] whole = new double[3];
        Stream.of(batches).forEach(batch -> merge(whole, batch));
        double variance = whole[2] / whole[0];
        double[] ofMean = Tabulate.doubles(batches, batch -> batch[0] * (batch[1] - whole[1]) / whole[0]);
        double[] ofVariance = Tabulate.doubles(
                batches, batch -> (batch[2] + batch[0] * (Math.pow(batch[1] - whole[1], 2) - variance)) / whole[0]);
        int[] numbers = Tabulate.ints(batches.length, b -> b);
        double scale = Math.sqrt(StatUtils.sumSq(ofMean) * StatUtils.sumSq(ofVariance));
        return new Details.LogLikelihood(
                whole[1],
                timeline.variance(ofMean, numbers, slots).standardError(),
                variance,
                timeline.variance(ofVariance, numbers, slots).standardError(),
                scale > 0 ? LowerTriangular.dot(ofMean, ofVariance, batches.length) / scale : 0);
    }

    private static double[][] add(double[][] sums, Block block, Timeline timeline, int slots) {
        long first = timeline.start(block.chain()) + block.start();
        int[] batches =
                timeline.batches(LongStream.range(first, first + block.size()).toArray(), Timeline.Span.ALL, slots);
        for (int i = 0; i < batches.length && timeline.uses(block.chain()); i++) {
            merge(sums[batches[i]], new double[] {block.weight(i), block.columns()[0][i], 0});
        }
        return sums;
    }

    /** Each is a weight, a mean and a sum of squared deviations (Chan, Golub and LeVeque, 1983). */
    private static void merge(double[] sum, double[] more) {
        if (more[0] > 0) {
            double gap = more[1] - sum[1];
            double share = more[0] / (sum[0] + more[0]);
            sum[2] += more[2] + gap * gap * sum[0] * share;
            sum[1] += gap * share;
            sum[0] += more[0];
        }
    }
}
