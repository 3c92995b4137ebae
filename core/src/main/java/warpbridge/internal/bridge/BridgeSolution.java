package warpbridge.internal.bridge;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.Variance;
import warpbridge.run.Bridge;

/**
 * Two samples bridged: log c, taken from the sums' centre, with its first-order variance.
 *
 * <p>Samples in several strata are bridged one stratum at a time, and the constants added. That is stochastic Warp-U
 * (Ding, He, Jones and Meng, arXiv 2401.00667), and makes no use of how the draws are shared between strata. Strata
 * with too few draws to stand alone are bridged as one group.
 */
public final class BridgeSolution {
    /** Effective draws in the overlap that a component needs for a bridge of its own. The bias is of order 1 over this. */
    private static final double ENOUGH_TO_STAND_ALONE = 25;
    /** Scrambled points count as at most this many independent ones, since their gain is least in the tails. */
    private static final double LARGEST_GAIN = 4;

    private final BridgeSample draws;
    private final BridgeSample other;
    private final double drawsSize;
    private final double otherSize;
    private final int[] groupOf;
    private final Map<Integer, Group> groups = new TreeMap<>();
    private final double logC;
    private final Variance drawsVariance;
    private final Variance otherVariance;

    /** Strata bridged together, with the means of the two terms at the solution. */
    public record Group(
            OptimalBridge point, QuadratureRule draws, QuadratureRule other, double drawsSum, double otherSum) {
        double logConstant() {
            return point.logC() + Math.log(other.total());
        }
    }

    private BridgeSolution(
            BridgeSample draws, BridgeSample other, Bridge bridge, double drawsSize, double otherSize, int[] groupOf) {
        this.draws = draws;
        this.other = other;
        this.drawsSize = drawsSize;
        this.otherSize = otherSize;
        this.groupOf = groupOf.clone();
        for (int id : groupOf) {
            groups.computeIfAbsent(id, key -> solve(bridge, k -> groupOf[k] == id));
        }
        double top =
                groups.values().stream().mapToDouble(Group::logConstant).max().orElseThrow();
        logC = top + Math.log(Tabulate.sum(groups.values(), g -> Math.exp(g.logConstant() - top)));
        drawsVariance = draws.variance(this::drawInfluence);
        otherVariance = other.variance(this::otherInfluence);
    }

    /** The optimal bridge. It bridges once to measure each sample's effective size, and again with those sizes in the bridge's weights. */
    public static BridgeSolution of(BridgeSample draws, BridgeSample other) {
        BridgeSolution pooled =
                new BridgeSolution(draws, other, Bridge.OPTIMAL, draws.size(), other.size(), new int[draws.strata()]);
        int[] groupOf = pooled.grouping();
        BridgeSolution first = Arrays.equals(groupOf, pooled.groupOf)
                ? pooled
                : new BridgeSolution(draws, other, Bridge.OPTIMAL, draws.size(), other.size(), groupOf);
        double drawsSize = effective(draws, first::drawInfluence, first.drawsVariance);
        double otherSize = effective(other, first::otherInfluence, first.otherVariance);
        return drawsSize == draws.size() && otherSize == other.size()
                ? first
                : new BridgeSolution(draws, other, Bridge.OPTIMAL, drawsSize, otherSize, groupOf);
    }

    private static double effective(BridgeSample sample, BridgeSample.Term influence, Variance variance) {
        if (sample.dependence() == BridgeSample.Dependence.INDEPENDENT || !(variance.value() > 1e-28)) {
            return sample.size();
        }
        double gain = sample.independentVariance(influence) / variance.value();
        return Math.max(
                1,
                sample.size()
                        * Math.min(gain, sample.dependence() == BridgeSample.Dependence.REPLICATES ? LARGEST_GAIN : 1));
    }

    private int[] grouping() {
        OptimalBridge point = group(0).point;
        double[] met = new double[groupOf.length];
        Arrays.setAll(met, k -> draws.size() * draws.stratum(k).sum(point::drawTerm));
        int[] small = IntStream.range(0, met.length)
                .filter(k -> met[k] < ENOUGH_TO_STAND_ALONE)
                .toArray();
        int[] grouping = IntStream.range(0, met.length).toArray();
        if (small.length > 0) {
            int home = Arrays.stream(small).mapToDouble(k -> met[k]).sum() >= ENOUGH_TO_STAND_ALONE
                    ? small[0]
                    : IntStream.range(0, met.length)
                            .boxed()
                            .max(Comparator.comparingDouble(k -> met[k]))
                            .orElseThrow();
            Arrays.stream(small).forEach(k -> grouping[k] = home);
        }
        return grouping;
    }

    private Group solve(Bridge bridge, IntPredicate member) {
        QuadratureRule first = draws.nodes(member);
        QuadratureRule second = other.nodes(member);
        OptimalBridge point = OptimalBridge.solve(
                bridge, Math.log(drawsSize * first.total() / (otherSize * second.total())), first, second);
        return new Group(point, first, second, first.sum(point::drawTerm), second.sum(point::otherTerm));
    }

    /** The same samples and groups under another bridge function. */
    public BridgeSolution with(Bridge bridge) {
        return new BridgeSolution(draws, other, bridge, drawsSize, otherSize, groupOf);
    }

    /** The variance to expect if the two samples were this many times as large. */
    public double projectedVariance(double moreDraws, double moreOther) {
        BridgeSolution larger = new BridgeSolution(
                draws, other, group(0).point.bridge(), drawsSize * moreDraws, otherSize * moreOther, groupOf);
        return larger.drawsVariance.value() / moreDraws + larger.otherVariance.value() / moreOther;
    }

    /** How far log c moves with a draw of this stratum, for each unit of the draw's weight. */
    public DoubleUnaryOperator drawInfluence(int stratum) {
        Group group = group(stratum);
        double share = share(group);
        double even = 1 / group.draws.total();
        return l -> share * (even - group.point.drawTerm(l) / group.drawsSum);
    }

    DoubleUnaryOperator otherInfluence(int stratum) {
        Group group = group(stratum);
        double share = share(group);
        double even = 1 / group.other.total();
        return l -> share * (group.point.otherTerm(l) / group.otherSum - even);
    }

    public Group group(int stratum) {
        return groups.get(groupOf[stratum]);
    }

    public Collection<Group> groups() {
        return groups.values();
    }

    /** A group's share of c. */
    public double share(Group group) {
        return Math.exp(group.logConstant() - logC);
    }

    public double logC() {
        return logC;
    }

    public boolean converged() {
        return groups().stream().allMatch(group -> group.point.converged());
    }

    public BridgeSample draws() {
        return draws;
    }

    public BridgeSample other() {
        return other;
    }

    public double drawsSize() {
        return drawsSize;
    }

    public double otherSize() {
        return otherSize;
    }

    public Variance drawsVariance() {
        return drawsVariance;
    }

    public Variance otherVariance() {
        return otherVariance;
    }

    public Variance variance() {
        return drawsVariance.plus(otherVariance);
    }

    /** For the optimal bridge: the effective draws that lie where the two samples meet. */
    public double overlapDraws() {
        // Each point counts by p (1 - p), where p is its chance of having come from its own sample.
        double count = 0;
        for (Group group : groups()) {
            OptimalBridge point = group.point;
            double odds = Math.exp(point.logSizeRatio());
            DoubleUnaryOperator mixed = l -> odds * point.drawTerm(l) * point.otherTerm(l);
            count += drawsSize * group.draws.sum(mixed) + otherSize * group.other.sum(mixed);
        }
        return count;
    }

    /** The overlap that sets the variance: one less the paper's harmonic divergence, adjusted for the two sizes. */
    public double sizedOverlap() {
        return Math.min(1, overlapDraws() * (1 / drawsSize + 1 / otherSize));
    }

    /** The integral of the harmonic mean of the two densities, which is 1 if they are the same. */
    public double overlap() {
        double sum = 0;
        for (Group group : groups()) {
            OptimalBridge even = new OptimalBridge(Bridge.OPTIMAL, 0, group.point.logC(), true);
            sum += share(group) * (group.draws.mean(even::drawTerm) + group.other.mean(even::otherTerm));
        }
        return Math.min(1, sum);
    }
}
