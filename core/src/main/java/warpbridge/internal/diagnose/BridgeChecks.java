package warpbridge.internal.diagnose;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.bridge.BridgeSample;
import warpbridge.internal.bridge.BridgeSolution;
import warpbridge.internal.bridge.FoldEstimate;
import warpbridge.internal.bridge.PooledEstimate;
import warpbridge.internal.math.Variance;
import warpbridge.run.Warning;

/** What the bridge's own sums say about how far to trust it. */
public final class BridgeChecks {
    private static final double FEWEST_INDEPENDENT = 10;
    private static final double FEWEST_DEPENDENT = 30;
    private static final double FEW = 30;
    private static final double LARGEST_ERROR = 0.3;
    private static final double HEAVY = 0.7;
    private static final double APART = 4;
    private static final double EARLY = 6;
    private static final double WRONG = 1e-6;
    private static final double SUSPECT = 1e-3;
    private static final double UNEVEN = 1e-4;
    /** The precision of the binned sums, below which no difference means anything. */
    private static final double PRECISION = 1e-9;

    private final PooledEstimate pooled;
    private final List<Warning> warnings = new ArrayList<>();
    private final double tailShape;
    private final Mismatch slope;
    private double error;

    public BridgeChecks(PooledEstimate pooled) {
        this.pooled = pooled;
        error = Math.max(pooled.variance().standardError(), PRECISION + 8 * Math.ulp(pooled.estimate()));
        BridgeSolution main = pooled.legs().get(pooled.main()).bridged();
        tailShape = pooled.legs().get(pooled.main()).tails().shape();
        boolean meet = checkOverlap();
        slope = meet
                ? pooled.legs().stream()
                        .map(leg -> BennettSlopeCheck.of(leg.optimal()))
                        .reduce(Mismatch.NONE, Mismatch::worse)
                : Mismatch.NONE;
        if (meet) {
            checkFolds();
            pooled.legs().forEach(this::checkBridgeFunction);
            checkModeWeights(pooled.legs().get(pooled.main()).optimal());
            checkStart(main);
            if (tailShape > HEAVY) {
                warnings.add(WarningCode.HEAVY_TAILS.warning(tailShape, HEAVY));
            }
            if (!(error <= LARGEST_ERROR)) {
                warnings.add(WarningCode.LARGE_ERROR.warning(error, LARGEST_ERROR));
            }
        }
    }

    /** The standard error, widened where the checks show it to be too small. */
    public double standardError() {
        return error;
    }

    public double tailShape() {
        return tailShape;
    }

    /** The worse of the bridge's own test of the draws and another. */
    public Mismatch worst(Mismatch other) {
        return slope.worse(other);
    }

    public List<Warning> warnings(Mismatch other) {
        List<Warning> all = new ArrayList<>(warnings);
        Mismatch worst = worst(other);
        if (worst.probability() < SUSPECT) {
            boolean wrong = worst.probability() < WRONG;
            all.add((wrong ? WarningCode.WRONG_DENSITY : WarningCode.SUSPECT_DENSITY)
                    .warning(worst.subject(), worst.score(), worst.probability(), wrong ? WRONG : SUSPECT));
        }
        return all;
    }

    private boolean checkOverlap() {
        if (!pooled.legs().stream().allMatch(leg -> leg.bridged().converged())) {
            warnings.add(WarningCode.NOT_CONVERGED.warning());
        }
        // A fold that hardly meets its auxiliary draws spoils the mean in proportion to its weight.
        double inverse = 0;
        for (int f = 0; f < pooled.legs().size(); f++) {
            inverse += Math.pow(pooled.weights()[f], 2)
                    / pooled.legs().get(f).optimal().overlapDraws();
        }
        double met = pooled.mean(BridgeSolution::sizedOverlap) > 0.5
                ? pooled.total(BridgeSolution::overlapDraws)
                : 1 / inverse;
        boolean dependent = pooled.total(BridgeSolution::drawsSize)
                < 0.5 * pooled.total(bridged -> bridged.draws().size());
        double fewest = dependent ? FEWEST_DEPENDENT : FEWEST_INDEPENDENT;
        if (!(met >= fewest)) {
            warnings.add(WarningCode.NO_OVERLAP.warning(met, fewest));
            // Samples that never meet can have terms that are all alike. Their error is then the one that theory gives.
            double theory = Math.min(100, Math.sqrt(inverse * (1 - pooled.mean(BridgeSolution::sizedOverlap))));
            error = error > theory ? Math.min(error, Double.MAX_VALUE) : theory;
            return false;
        }
        if (met < FEW) {
            warnings.add(WarningCode.LITTLE_OVERLAP.warning(met, FEW));
        }
        return true;
    }

    private void checkFolds() {
        if (pooled.legs().size() == 2) {
            FoldEstimate first = pooled.legs().get(0);
            FoldEstimate second = pooled.legs().get(1);
            double gap = Math.abs(first.estimate() - second.estimate());
            double score =
                    gap / (PRECISION + first.variance().plus(second.variance()).standardError());
            if (score > APART) {
                warnings.add(WarningCode.FOLDS_DISAGREE.warning(gap, score, APART));
                error = Math.max(error, gap / 2);
            }
        }
    }

    private void checkBridgeFunction(FoldEstimate leg) {
        double gap = Math.abs(leg.bridged().level() - leg.optimal().level());
        double score = gap
                / (PRECISION
                        + leg.bridged()
                                .variance()
                                .plus(leg.optimal().variance())
                                .standardError());
        if (score > APART) {
            warnings.add(WarningCode.BRIDGES_DISAGREE.warning(gap, score, APART));
            error = Math.max(error, gap / 2);
        }
    }

    /** Compares each group's share of the draws with its share of c. */
    private void checkModeWeights(BridgeSolution bridged) {
        Warning worst = null;
        double least = UNEVEN;
        for (BridgeSolution.Group group :
                bridged.groups().size() > 1 ? bridged.groups() : List.<BridgeSolution.Group>of()) {
            double held = group.draws().total();
            double mass = bridged.share(group);
            Variance measured = bridged.draws().variance(k -> l -> (bridged.group(k) == group ? 1 : 0) - held);
            double floor = Math.max(
                    measured.value(), mass * (1 - mass) / bridged.draws().size());
            Variance variance = new Variance(floor + bridged.variance().value(), measured.degrees());
            double probability = bridged.groups().size() * variance.probability(held - mass);
            if (probability < least) {
                least = probability;
                worst = WarningCode.MODE_WEIGHTS.warning(100 * mass, 100 * held, probability, UNEVEN);
            }
        }
        Optional.ofNullable(worst).ifPresent(warnings::add);
    }

    /** On a large input the sample may miss a short burn-in, but the first batch of each chain shows it. */
    private void checkStart(BridgeSolution bridged) {
        BridgeSample draws = bridged.draws();
        if (draws.dependence() != BridgeSample.Dependence.SERIES || draws.count() < 50_000) {
            return;
        }
        double[] sums = draws.batchSums(bridged::drawInfluence);
        double first = IntStream.range(0, sums.length)
                .filter(b -> b % draws.slots() == 0)
                .mapToDouble(b -> sums[b])
                .sum();
        double[] rest = IntStream.range(0, sums.length)
                .filter(b -> b % draws.slots() > 0)
                .mapToDouble(b -> sums[b])
                .toArray();
        double spread = Math.sqrt(StatUtils.variance(rest) * sums.length / draws.slots());
        if (Math.abs(first) > EARLY * spread && Math.abs(first) > error / 2) {
            warnings.add(WarningCode.EARLY_DRAWS_DIFFER.warning(Math.abs(first) / spread, EARLY));
        }
    }
}
