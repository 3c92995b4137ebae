package warpbridge.internal.diagnose;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;

/**
 * Chains or walkers that stay where the density has no mass to speak of. By Laplace's approximation a chain's region has
 * the log mass log q + log volume. The best chain is given its median and its Cholesky volume, and each other chain its
 * maximum and a box at least as wide as the best chain's, so that a low, wide mode is not taken for an empty one.
 *
 * @param gap in log q, from the highest point of these chains to the best chain's median
 */
public record StuckChains(Set<Integer> chains, double gap) {
    /** A share of e^-10 of the mass is below any standard error. */
    private static final double NEGLIGIBLE = 10;

    private static final int FEWEST_DRAWS = 10;

    /** It bounds the time of the Cholesky factor. */
    private static final int MOST_COORDINATES = 300;

    public static Optional<StuckChains> of(Points sample, Timeline timeline) {
        if (timeline.chains() == 1 || sample.dimension() > MOST_COORDINATES) {
            return Optional.empty();
        }
        Points known = sample.known();
        List<Points> chains = timeline.rowsByChain(known.indices()).stream()
                .filter(rows -> rows.length >= FEWEST_DRAWS)
                .map(known::rows)
                .toList();
        Points best = chains.stream()
                .max(Comparator.comparingDouble(StuckChains::median))
                .orElse(null);
        double level = best == null ? Double.NEGATIVE_INFINITY : median(best);
        List<Points> low = chains.stream()
                .filter(chain -> StatUtils.max(chain.logQ()) < level - NEGLIGIBLE)
                .toList();
        if (low.isEmpty()) {
            return Optional.empty();
        }
        double volume = logVolume(best);
        List<Points> stuck = low.stream()
                .filter(chain -> StatUtils.max(chain.logQ()) + logBox(chain, best) < level + volume - NEGLIGIBLE)
                .toList();
        return stuck.stream()
                .map(chain -> level - StatUtils.max(chain.logQ()))
                .min(Double::compare)
                .map(gap -> new StuckChains(
                        stuck.stream()
                                .map(chain -> timeline.chain(chain.indices()[0]))
                                .collect(Collectors.toCollection(TreeSet::new)),
                        gap));
    }

    private static double median(Points chain) {
        return new WeightedQuantiles(chain.logQ(), chain.weights()).median();
    }

    private static double logVolume(Points chain) {
        return LowerTriangular.cholesky(chain.covariance())
                .map(factor -> Tabulate.sum(factor.length, j -> Math.log(factor[j][j])))
                .orElse(Double.NEGATIVE_INFINITY);
    }

    private static double logBox(Points chain, Points best) {
        return Tabulate.sum(
                chain.dimension(),
                j -> Math.log(Math.max(StatUtils.variance(chain.x()[j]), StatUtils.variance(best.x()[j]))) / 2);
    }

    public Finding finding(int all) {
        String numbers = chains.stream()
                .limit(20)
                .map(chain -> Integer.toString(chain + 1))
                .collect(Collectors.joining(", "));
        return WarningCode.STUCK_CHAINS.finding(chains.size(), all, numbers + (chains.size() > 20 ? ", ..." : ""), gap);
    }
}
