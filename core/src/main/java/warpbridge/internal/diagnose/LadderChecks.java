package warpbridge.internal.diagnose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import warpbridge.internal.bridge.BatchedLogRatios;
import warpbridge.internal.bridge.BridgeSample;
import warpbridge.internal.bridge.BridgeSolution;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.multistate.Ladder;
import warpbridge.internal.multistate.NeighbourBridges;
import warpbridge.internal.multistate.StateColumns;
import warpbridge.internal.multistate.StateOverlap;
import warpbridge.internal.multistate.StateRows;
import warpbridge.internal.multistate.StateSample;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.run.InputException;

/** The checks of a bridge between many states. Those of a two-state bridge are applied to each pair of neighbours. */
public final class LadderChecks {
    /** The effective draws that a link needs if they are independent, and if not, as for two states. */
    private static final double FEWEST = 10;

    private static final double FEW = 30;
    /** A gap's error is about 1 / sqrt(effective draws). A link whose error is under this joins states that are alike. */
    private static final double CLOSE = 0.15;
    /**
     * Importance weights are not bounded, as a bridge's terms are. Where one draw holds this share of their squares, their
     * variance is not measured. With 10,000 log-normal weights that starts at a deviation of about 1.5.
     */
    private static final double LARGEST_SHARE = 0.1;
    /** Gelman and Rubin's threshold. At the 1.05 of a single run, one of many sound states would often exceed it. */
    private static final double RHAT = 1.1;
    /** A part of log c below this is no part that the result lacks. */
    private static final double NEGLIGIBLE = 1e-9;

    /** In the standard errors of the neighbours' bridges. Those exceed the errors of the difference, so chance all but never gets here. */
    private static final double APART = 4;

    /** Shares of a state's draws without a neighbour's value. Fewer cannot bias a bridge by more than that, and more are by design, as in NAMD. */
    private static final double HARMLESS_GAPS = 0.002;

    private static final double PLANNED_GAPS = 1.0 / 3;

    private static final int BATCHES = 128;
    /** Warnings of one kind beyond these would only repeat the remedy. */
    private static final int MOST_LISTED = 5;

    private final Ladder ladder;
    private final StateSample sample;
    private final double[] logConstants;
    private final boolean independent;
    private final List<Finding> findings = new ArrayList<>();

    public LadderChecks(
            Ladder ladder,
            StateSample sample,
            double[] logConstants,
            boolean converged,
            StateOverlap overlap,
            boolean independent) {
        this.ladder = ladder;
        this.sample = sample;
        this.logConstants = logConstants;
        this.independent = independent;
        if (!converged) {
            findings.add(WarningCode.NOT_CONVERGED.finding());
        }
        overlap.links().stream()
                .sorted(Comparator.comparingDouble(StateOverlap.Link::draws))
                .flatMap(this::checkLink)
                .limit(MOST_LISTED)
                .forEach(findings::add);
        overlap.reweighted().stream()
                .sorted(Comparator.comparingDouble(StateOverlap.Reweighted::draws))
                .flatMap(this::checkWeights)
                .limit(MOST_LISTED)
                .forEach(findings::add);
        List<StateOverlap.Link> links = overlap.links();
        Parallel.map(links.size(), i -> mismatch(links.get(i), links.size())).stream()
                .reduce(Mismatch::worse)
                .flatMap(Mismatch::finding)
                .ifPresent(findings::add);
        if (!independent) {
            checkChains(overlap);
        }
        if (ladder.isTempered()) {
            checkEnds();
        }
    }

    public List<Finding> findings() {
        return findings;
    }

    /** Tests the whole solution against the bridges between neighbours, which wrong values in far states leave as they are. */
    public Optional<Finding> againstNeighbours(Partitioned<ArrayList<StateRows>> rows) {
        if (ladder.isTempered() || ladder.sampled().length < 3) {
            return Optional.empty();
        }
        NeighbourBridges bridges = NeighbourBridges.at(rows, ladder, logConstants);
        double score = bridges.largestScore(FEW);
        return score > APART
                ? Optional.of(WarningCode.NEIGHBOURS_DISAGREE.finding(
                        score, APART, -bridges.solved(rows).logConstants()[bridges.links()]))
                : Optional.empty();
    }

    /** Refuses a ladder whose neighbours lack each other's values, and says what is missing. */
    public static List<Finding> ofMissingValues(Ladder ladder) {
        List<Finding> findings = new ArrayList<>(List.of(WarningCode.NEIGHBOURS_ONLY.finding()));
        for (int side = 0; side < 2 * (ladder.states() - 1); side++) {
            int state = (side + 1) / 2;
            int other = side % 2 == 0 ? state + 1 : state - 1;
            double missing = 1 - ladder.computed(state, other);
            if (missing > 1 - NEGLIGIBLE) {
                throw new InputException(
                        "--values",
                        "some values were not computed, and no draw of " + ladder.name(state)
                                + " has one in its neighbour, " + ladder.name(other),
                        "List the states in order, and give each one's draws with their values in both neighbours. For NAMD, join the forward and the backward run.");
            } else if (missing > HARMLESS_GAPS && missing < PLANNED_GAPS && findings.size() <= MOST_LISTED) {
                findings.add(WarningCode.VALUES_MISSING.finding(100 * missing, ladder.name(state), ladder.name(other)));
            }
        }
        return findings;
    }

    private Stream<Finding> checkLink(StateOverlap.Link link) {
        double fewest = link.autocorrelationTime() > 2 ? FEW : FEWEST;
        String first = ladder.name(link.first());
        String second = ladder.name(link.second());
        if (!(link.draws() >= fewest || link.error() < CLOSE)) {
            return Stream.of(WarningCode.LADDER_GAP.finding(link.draws(), first, second, fewest));
        }
        return link.draws() < FEW
                ? Stream.of(WarningCode.WEAK_LINK.finding(link.draws(), first, second, FEW))
                : Stream.empty();
    }

    private Stream<Finding> checkWeights(StateOverlap.Reweighted state) {
        String name = ladder.name(state.state());
        if (!(state.draws() >= FEW)) {
            return Stream.of(WarningCode.STATE_NOT_REACHED.finding(state.draws(), name, FEW));
        }
        return state.largestShare() > LARGEST_SHARE
                ? Stream.of(WarningCode.UNEVEN_WEIGHTS.finding(100 * state.largestShare(), name, 100 * LARGEST_SHARE))
                : Stream.empty();
    }

    /** Bennett's slope test on one link, allowing for the number of links. */
    private Mismatch mismatch(StateOverlap.Link link, int tests) {
        BridgeSolution bridged =
                BridgeSolution.of(side(link.first(), link.second(), -1), side(link.second(), link.first(), 1));
        if (!(bridged.overlapDraws() >= FEWEST)) {
            return Mismatch.NONE;
        }
        Mismatch found = BennettSlopeCheck.of(bridged, 0);
        return new Mismatch(
                "the mean log ratio of " + ladder.name(link.first()) + " to " + ladder.name(link.second()),
                List.of(),
                found.score(),
                Math.min(1, tests * found.probability()));
    }

    /** At a state's draws, {@code sign} times the log ratio of the other's normalized density to its own. */
    private BridgeSample side(int state, int other, int sign) {
        Points points = sample.points(state, other);
        Timeline timeline = new Timeline(sample.layout(state));
        int slots = independent ? 1 : timeline.slots(points.size(), BATCHES);
        int[] batches = timeline.batches(points.indices(), Timeline.Span.ALL, slots);
        BatchedLogRatios sums = new BatchedLogRatios(1, timeline.series() * slots);
        double centre = logConstants[other] - logConstants[state];
        for (int i = 0; i < batches.length; i++) {
            if (points.x()[0][i] != StateColumns.NOT_COMPUTED) {
                sums.cell(0, batches[i]).add(sign * (points.x()[0][i] - centre), points.weights()[i]);
            }
        }
        return new BridgeSample(
                sums, independent ? BridgeSample.Dependence.INDEPENDENT : BridgeSample.Dependence.SERIES, slots, null);
    }

    /** R-hat in each state, of the log ratio to a neighbour. Only the worst state is named. */
    private void checkChains(StateOverlap overlap) {
        int[] neighbours = new int[ladder.states()];
        Arrays.setAll(neighbours, state -> state == 0 ? 1 : state - 1);
        for (StateOverlap.Link link : overlap.links()) {
            neighbours[link.first()] = link.second();
            neighbours[link.second()] = link.first();
        }
        int[] sampled = ladder.sampled();
        Parallel.map(
                        sampled.length,
                        i -> ChainChecks.of(
                                sample.points(sampled[i], neighbours[sampled[i]]),
                                new Timeline(sample.layout(sampled[i])),
                                List.of("the log ratio at " + ladder.name(sampled[i])),
                                false))
                .stream()
                .filter(checks -> checks.rhat() > RHAT)
                .sorted(Comparator.comparingDouble(ChainChecks::rhat).reversed())
                .flatMap(checks -> checks.findings().stream())
                .filter(found -> found.is(WarningCode.CHAINS_DISAGREE))
                .findFirst()
                .ifPresent(findings::add);
    }

    /** Whether a tempered run goes from the prior to the posterior, and so gives the marginal likelihood. */
    public boolean spansPriorToPosterior() {
        return ladder.isTempered() && Math.abs(belowFirst()) < NEGLIGIBLE && ladder.label(ladder.states() - 1) == 1;
    }

    private void checkEnds() {
        if (Math.abs(belowFirst()) >= NEGLIGIBLE) {
            findings.add(WarningCode.NO_PRIOR_DRAWS.finding(ladder.name(0), belowFirst()));
        }
        if (ladder.label(ladder.states() - 1) != 1) {
            findings.add(WarningCode.LAST_BETA_NOT_ONE.finding(ladder.name(ladder.states() - 1)));
        }
    }

    /** Log c(beta) is convex and 0 at 0, so at the first beta it is at most beta times its slope, the mean log likelihood. */
    private double belowFirst() {
        if (ladder.label(0) == 0) {
            return 0;
        }
        Points steps = sample.points(0, 1);
        double total = Arrays.stream(steps.weights()).sum();
        double mean = Tabulate.sum(steps.size(), i -> steps.weights()[i] / total * steps.x()[0][i]);
        return mean * ladder.label(0) / (ladder.label(1) - ladder.label(0));
    }
}
