package warpbridge.internal.wanglandau;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.target.Target;
import warpbridge.model.Functions;
import warpbridge.run.InputException;

/**
 * One run of Generalized Wang-Landau (Liang 2005; the paper's section 5.1). It samples q divided by a running estimate
 * of the mass of each energy bin, and raises that estimate wherever it is, by less in each stage. A reference region of
 * known mass, outside the box, gives the estimates their scale.
 *
 * <p>The density and the proposal are both uniform on the reference region, so its shape and volume cancel from every
 * acceptance ratio, and the walker needs to know only that it is there.
 */
final class Walker {
    /** Each stage is this much longer than the one before, since its gain is smaller. */
    private static final double GROWTH = 1.1;
    /** The chance that a step is a fresh draw of the proposal, not a local move. */
    private static final double JUMPS = 0.6;

    /** About how many draws a walker keeps, which bounds the memory. */
    private static final int KEPT = 2000;

    private final EnergyProposal proposal;
    private final SplittableRandom random;
    /** The log mass of each bin, and last of the reference region. */
    private final double[] logMass;

    private final int reference;
    private final double toReference;
    private final List<double[]> kept = new ArrayList<>();
    private final List<Double> keptLogQ = new ArrayList<>();
    private final boolean[] visited;
    private int bin;
    private double[] x;
    private double logQ;
    private Mixture.At at;
    private int column;
    /** The component of a local move, or -1 for a jump. */
    private int local;

    /** A walker's estimate of log c, and the draws of its later stages, weighted toward the density. */
    record Walk(double estimate, Points draws, long evaluations) implements Serializable {}

    private Walker(EnergyProposal proposal, long key) {
        this.proposal = proposal;
        random = new SplittableRandom(key);
        reference = proposal.bins();
        logMass = new double[reference + 1];
        visited = new boolean[reference + 1];
        toReference = 1.0 / (reference + 1);
        bin = reference;
    }

    static long steps(int first, int stage) {
        return Math.round(first * Math.pow(GROWTH, stage));
    }

    static long totalSteps(int first, int stages) {
        return IntStream.range(0, stages)
                .mapToLong(stage -> steps(first, stage))
                .sum();
    }

    static ChainBatches.Team<Walk> team(Target target, EnergyProposal proposal, int stages, int first, long key) {
        return members -> {
            List<Walker> walkers = Arrays.stream(members)
                    .mapToObj(m -> new Walker(proposal, RandomKeys.at(key, m)))
                    .toList();
            long[] evaluations = new long[members.length];
            long settled = totalSteps(first, stages / 2);
            long every = Math.max(1, (totalSteps(first, stages) - settled) / KEPT);
            long count = 0;
            for (int stage = 0; stage < stages; stage++) {
                // 1 + delta starts at e, and each stage takes its square root.
                double gain = Math.pow(0.5, stage + 1);
                for (long step = steps(first, stage); step > 0; step--) {
                    advance(walkers, target, evaluations);
                    count++;
                    for (Walker walker : walkers) {
                        walker.stay(gain, count > settled && count % every == 0);
                    }
                }
            }
            return IntStream.range(0, members.length)
                    .mapToObj(i -> walkers.get(i).walk(evaluations[i]))
                    .toList();
        };
    }

    private static void advance(List<Walker> walkers, Target target, long[] evaluations) {
        double[][] proposed = new double[walkers.size()][];
        for (int i = 0; i < proposed.length; i++) {
            proposed[i] = walkers.get(i).propose();
        }
        int[] moving = Points.where(proposed.length, i -> proposed[i] != null);
        if (moving.length > 0) {
            double[][] points = new double[moving.length][];
            Arrays.setAll(points, i -> proposed[moving[i]]);
            double[][] x = Points.transposed(points);
            double[] logQ = target.logDensity(x);
            Mixture.At at = walkers.get(0).proposal.proposal().at(x);
            for (int i = 0; i < moving.length; i++) {
                walkers.get(moving[i]).decide(points[i], logQ[i], at, i);
                evaluations[moving[i]]++;
            }
        }
    }

    /** The next point to evaluate, or null if this step has been settled without one. */
    private double[] propose() {
        Mixture mixture = proposal.proposal();
        int d = mixture.dimension();
        double scale;
        double[] from;
        int component;
        if (random.nextDouble() < JUMPS) {
            if (random.nextDouble() < toReference) {
                bin = accepts(referenceWeight() - weight()) ? reference : bin;
                return null;
            }
            local = -1;
            component = mixture.pick(random.nextDouble());
            double[] divisor = ChainBatches.normals(random, (int) mixture.base().degrees());
            scale = Math.sqrt(divisor.length / LowerTriangular.dot(divisor, divisor, divisor.length));
            from = mixture.component(component).centre();
        } else if (bin == reference) {
            return null;
        } else {
            component = at.pick(column, 1 - random.nextDouble());
            local = component;
            scale = Math.exp(random.nextDouble(-1, 2)) / Math.sqrt(d);
            from = x;
        }
        double[] next = from.clone();
        LowerTriangular.addScaled(
                LowerTriangular.times(mixture.component(component).scale().factor(), ChainBatches.normals(random, d)),
                scale,
                next);
        return next;
    }

    private void decide(double[] point, double value, Mixture.At there, int place) {
        int other = proposal.bin(value);
        double change = local < 0
                ? value - logMass[other] - there.logDensity()[place] - Math.log1p(-toReference) - weight()
                : value
                        - logMass[other]
                        - logQ
                        + logMass[bin]
                        + Math.log(there.responsibilities()[local][place] / at.responsibilities()[local][column]);
        if (accepts(change)) {
            bin = other;
            x = point;
            logQ = value;
            at = there;
            column = place;
        }
    }

    private boolean accepts(double logRatio) {
        return random.nextDouble() < Math.exp(logRatio);
    }

    /** The log of the current target over the proposal, where the walker is. */
    private double weight() {
        return bin == reference
                ? referenceWeight()
                : logQ - logMass[bin] - at.logDensity()[column] - Math.log1p(-toReference);
    }

    private double referenceWeight() {
        return proposal.level() - logMass[reference] - Math.log(toReference);
    }

    private void stay(double gain, boolean keep) {
        logMass[bin] += gain;
        visited[bin] = true;
        if (keep && bin != reference) {
            kept.add(x);
            keptLogQ.add(logQ);
        }
    }

    /** Section 5.2: a bin's draws share its estimated mass equally. */
    private Walk walk(long evaluations) {
        if (kept.isEmpty()) {
            throw new InputException(
                    "the model",
                    "a walker found no point where the density is above zero",
                    "Declare the parameters' bounds, or give --region.");
        }
        double total = Functions.logSumExp(IntStream.range(0, reference)
                .filter(b -> visited[b])
                .mapToDouble(b -> logMass[b])
                .toArray());
        double[] values = keptLogQ.stream().mapToDouble(Double::doubleValue).toArray();
        int[] counts = new int[reference];
        Arrays.stream(values).forEach(value -> counts[proposal.bin(value)]++);
        double[] weights = Arrays.stream(values)
                .mapToInt(proposal::bin)
                .mapToDouble(b -> Math.exp(logMass[b] - total) / counts[b])
                .toArray();
        double[][] draws = Points.transposed(kept.toArray(double[][]::new));
        return new Walk(
                proposal.level() + total - logMass[reference],
                Points.of(draws).with(draws, values).withWeights(weights),
                evaluations);
    }
}
