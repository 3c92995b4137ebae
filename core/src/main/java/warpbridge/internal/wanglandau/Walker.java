package warpbridge.internal.wanglandau;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.modes.ChainBatches;
import warpbridge.internal.modes.GuidedChain;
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
    private final GuidedChain chain;

    /** A walker's estimate of log c, and the draws of its later stages, weighted toward the density. */
    record Walk(double estimate, Points draws, long evaluations) implements Serializable {}

    private Walker(EnergyProposal proposal, long key) {
        this.proposal = proposal;
        random = new SplittableRandom(key);
        chain = new GuidedChain(proposal.proposal(), proposal.moves(), random);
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
            return Tabulate.list(members.length, i -> walkers.get(i).walk(evaluations[i]));
        };
    }

    private static void advance(List<Walker> walkers, Target target, long[] evaluations) {
        int[] moving = Points.where(walkers.size(), i -> walkers.get(i).propose());
        GuidedChain.evaluate(
                Arrays.stream(moving).mapToObj(i -> walkers.get(i).chain).toList(), target);
        for (int i : moving) {
            walkers.get(i).decide();
            evaluations[i]++;
        }
    }

    /** Whether there is a point to evaluate. If not, this step has been settled without one. */
    private boolean propose() {
        double kind = random.nextDouble();
        boolean jumps = kind < proposal.moves().jump();
        if (jumps && random.nextDouble() < toReference) {
            bin = bin == reference || accepts(referenceWeight() - weight(chain.logRatio(), bin)) ? reference : bin;
            return false;
        }
        if (!jumps && bin == reference) {
            return false;
        }
        chain.propose(kind);
        return true;
    }

    private void decide() {
        int other = proposal.bin(chain.offeredLogQ());
        double change = bin == reference
                ? weight(chain.offeredLogRatio(), other) - referenceWeight()
                : chain.logAcceptance() + logMass[bin] - logMass[other];
        if (accepts(change)) {
            bin = other;
            chain.accept();
        }
    }

    private boolean accepts(double logRatio) {
        return random.nextDouble() < Math.exp(logRatio);
    }

    /** The log of the current target over a jump's proposal, at a point with this log q - log g. */
    private double weight(double logRatio, int inBin) {
        return logRatio - logMass[inBin] - Math.log1p(-toReference);
    }

    private double referenceWeight() {
        return proposal.level() - logMass[reference] - Math.log(toReference);
    }

    private void stay(double gain, boolean keep) {
        logMass[bin] += gain;
        visited[bin] = true;
        if (keep && bin != reference) {
            kept.add(chain.x());
            keptLogQ.add(chain.logQ());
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
