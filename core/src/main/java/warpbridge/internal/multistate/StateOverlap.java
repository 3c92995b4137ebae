package warpbridge.internal.multistate;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import warpbridge.internal.math.Tabulate;

/**
 * How many effective draws join the states.
 *
 * @param links one fewer than the states with draws
 * @param reweighted one for each state with no draws
 */
public record StateOverlap(List<Link> links, List<Reweighted> reweighted) {
    /** Under this sum of r_i r_j, states are ranked by their distance, since the sum may have underflowed. */
    private static final double FAINT = 1e-6;

    /**
     * Two neighbours in the tree that joins the states by their largest overlaps.
     *
     * @param draws the sum of r_i r_j over all pairs of states on either side of the link, over the autocorrelation time
     * @param error of the two states' own log ratio
     */
    public record Link(int first, int second, double draws, double autocorrelationTime, double error) {}

    /**
     * A state that is reached by importance weights alone.
     *
     * @param draws Kish's effective size, over the autocorrelation time
     * @param largestShare of the weights' sum of squares, which one draw holds
     */
    public record Reweighted(int state, double draws, double largestShare) {}

    public static StateOverlap of(MbarSolution solution, LadderVariance variance, StateSample sample) {
        Ladder ladder = solution.equations.ladder;
        MbarSums sums = solution.equations.sums;
        int[] sampled = ladder.sampled();
        List<SpanningTree.Edge> tree = SpanningTree.of(
                sampled,
                (i, j) -> !ladder.isTempered() && sums.product(i, j) > FAINT
                        ? -sums.product(i, j)
                        : sample.distance(i, j));
        List<Link> links = Tabulate.list(tree, edge -> {
            BitSet beyond = SpanningTree.beyond(tree, edge);
            double draws = 0;
            for (int i : sampled) {
                for (int j = beyond.nextSetBit(0); j >= 0 && !beyond.get(i); j = beyond.nextSetBit(j + 1)) {
                    draws += sums.product(i, j);
                }
            }
            double time = variance.autocorrelationTime(edge.from(), edge.to());
            return new Link(
                    Math.min(edge.from(), edge.to()),
                    Math.max(edge.from(), edge.to()),
                    draws / time,
                    time,
                    Math.sqrt(time * variance.independentVariance(edge.from(), edge.to())));
        });
        List<Reweighted> reweighted = IntStream.range(0, ladder.states())
                .filter(k -> !ladder.isSampled(k))
                .mapToObj(k -> {
                    int nearest = Arrays.stream(sampled)
                            .reduce((i, j) -> sums.product(k, j) > sums.product(k, i) ? j : i)
                            .orElseThrow();
                    double squares = sums.product(k, k);
                    return new Reweighted(
                            k,
                            1 / squares / variance.autocorrelationTime(k, nearest),
                            Math.exp(2 * sums.largest[k]) / squares);
                })
                .toList();
        return new StateOverlap(links, reweighted);
    }
}
