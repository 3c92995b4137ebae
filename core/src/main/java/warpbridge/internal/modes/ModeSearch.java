package warpbridge.internal.modes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Scale;
import warpbridge.internal.target.GradientCheck;
import warpbridge.internal.target.Target;
import warpbridge.run.InputException;

/**
 * Looks for the modes by multistart optimisation. Each round has as many climbs as all before it, and starts them among
 * the peaks that those found. The search ends when a round finds nothing new and every peak that matters has been
 * reached many times, so that a basin several times smaller than any known one would have been entered too.
 */
public final class ModeSearch {
    /** Above this, a mode's covariance costs too much to learn by sampling, and only the peaks are found. */
    public static final int MOST_SAMPLED_DIMENSIONS = 100;
    /** The lowest cap on a run with a search, whose share of it pays for a few hundred climbs in a few dimensions. */
    public static final long FEWEST_EVALUATIONS = 200_000;

    /** The most evaluations of a search. With the walkers and the bridge, a run then stays under ten million. */
    private static final long MOST_EVALUATIONS = 6_000_000;

    private static final int FIRST_CLIMBS = 128;
    private static final int FEWEST_CLIMBS = 512;
    private static final int MOST_CLIMBS = 1 << 15;
    /** A basin a third the size of one that was entered this often is missed with a chance of 2%. */
    private static final int ENOUGH_FINDERS = 12;
    /** Peaks that get a component. The mass of any others counts as not found. */
    private static final int MOST_MODES = 256;
    /** Adaptive Metropolis chains, and how many of them may add a component to those of the peaks. */
    private static final int CHAINS = 24;

    private static final int MOST_CHAIN_COMPONENTS = 6;

    /** Climbs that step together, so that the model gets blocks of points. */
    private static final int TEAM = 32;

    /** The heaviest peaks, whose axes are scanned after each round. */
    private static final int SCANNED = 4;

    private Evaluator model;
    private final AxisScan scan;
    private final int dimension;
    private final Box region;
    private final long allowance;
    private final long key;
    private final Context context;
    private final PointTasks tasks;
    private List<AdaptiveMetropolis.Report> chains = List.of();
    private List<Peak> peaks = List.of();
    private final List<Climb.End> amongPeaks = new ArrayList<>();
    private int climbs;
    private long evaluations;
    private long gradients;

    private ModeSearch(Target target, Box region, long allowance, long key, Context context) {

        model = new Evaluator(target, target.hasGradient());
        dimension = target.dimension();
        this.region = region;
        scan = AxisScan.of(target, region);
        this.allowance = Math.min(allowance, MOST_EVALUATIONS);
        this.key = key;
        this.context = context;
        tasks = new PointTasks(context.engine());
    }

    /**
     * @param region where to start; may be null
     * @param draws of the density, which are climbed from first; may be empty
     * @param allowance a cap on evaluations
     */
    public static Modes run(Target target, Box region, Points draws, long allowance, long key, Context context) {
        return new ModeSearch(target, region, allowance, key, context).run(draws);
    }

    private Modes run(Points draws) {
        if (draws.size() > 0) {
            checkGradient(draws);
            List<double[]> given =
                    List.of(Points.transposed(draws.thinned(FIRST_CLIMBS).x()));
            climb(given, Math.min(given.size(), affordable() / 3), true);
            if (peaks.isEmpty()) {
                throw capTooSmall();
            }
        }
        if (dimension <= MOST_SAMPLED_DIMENSIONS) {
            runChains();
        }
        if (draws.size() == 0 && !chains.isEmpty()) {
            checkGradient(chains.get(0).draws());
        }
        List<double[]> given =
                chains.stream().map(chain -> chain.mode().centre()).toList();
        scanFrom(given);
        boolean settled = false;
        while (!settled && climbs < MOST_CLIMBS && affordable() > 0) {
            context.progress().report("search for modes", (double) evaluations / allowance);
            int before = notable().size();
            int wanted = Math.min(Math.max(FIRST_CLIMBS, climbs), MOST_CLIMBS - climbs);
            climb(climbs == 0 ? given : List.of(), Math.min(wanted, affordable()), false);
            scanAxes();
            List<Peak> notable = notable();
            // If a mode that the draws know is hard to find, so may others be.
            boolean excused = notable.size() == 1 || climbs >= MOST_CLIMBS / 4;
            settled = climbs >= FEWEST_CLIMBS
                    && notable.size() <= before
                    && notable.stream()
                            .allMatch(peak -> peak.finders() >= ENOUGH_FINDERS || excused && peak.isVisited());
        }
        if (peaks.isEmpty()) {
            throw climbs == 0 || !chains.isEmpty() ? capTooSmall() : noDensity();
        }
        return modes();
    }

    /** Where there are axes to scan, that starts before a round of random climbs has spent the allowance. */
    private void scanFrom(List<double[]> given) {
        if (scan.coordinates().length > 0 && !given.isEmpty() && affordable() > 2 * given.size()) {
            climb(given, given.size(), false);
            scanAxes();
        }
    }

    /** Goes on for as long as a pass brings a new peak among the heaviest. */
    private void scanAxes() {
        for (double before = Double.NEGATIVE_INFINITY; !peaks.isEmpty() && heaviest() > before + 1; ) {
            before = heaviest();
            SplittableRandom random = new SplittableRandom(RandomKeys.at(~key, climbs));
            List<double[]> starts = new ArrayList<>();
            for (Peak peak : peaks.subList(0, Math.min(SCANNED, peaks.size()))) {
                if (4L * AxisScan.POINTS * scan.narrow(peak).length < leftToClimb()) {
                    starts.addAll(scan.starts(peak, this::logDensity, random));
                }
            }
            climb(starts, Math.min(starts.size(), affordable()), false);
        }
    }

    private double heaviest() {
        return peaks.stream().limit(SCANNED).mapToDouble(Peak::logMass).sum();
    }

    private static InputException capTooSmall() {
        return new InputException("--max-evaluations", "it leaves too few to search for modes", "Raise it.");
    }

    /** A model that fails everywhere gets to say why first. */
    private InputException noDensity() {
        model.target().logDensity(Points.transposed(new double[][] {new Starts(dimension, region, List.of()).central()
        }));
        return new InputException(
                "the model",
                "its density was zero at all " + evaluations + " points that the search for modes tried",
                "Declare the parameters' bounds, or give --region.");
    }

    /** A wrong gradient would stall every climb, so differences take its place. */
    private void checkGradient(Points typical) {
        GradientCheck check = GradientCheck.of(model.target(), typical, typical.deviations(), allowance, tasks);
        evaluations += check.evaluations();
        gradients += check.checked();
        model = new Evaluator(model.target(), check.passed());
    }

    private void runChains() {
        int steps = (int) Math.min(400 + 250L * dimension, allowance / 4 / CHAINS);
        Starts starts = new Starts(dimension, region, List.of());
        chains = ChainBatches.run(
                        context.engine(),
                        CHAINS,
                        CHAINS,
                        AdaptiveMetropolis.team(model.target(), starts, steps, RandomKeys.of(key, "chains")))
                .stream()
                .filter(AdaptiveMetropolis.Report::isFinite)
                .sorted(Comparator.comparingDouble(chain -> -chain.logMass()))
                .toList();
        evaluations += (long) CHAINS * steps;
    }

    /** A tenth of the allowance is kept for the peaks' curvatures. */
    private long leftToClimb() {
        return allowance / 10 * 9 - evaluations;
    }

    /** The climbs that could each still take 40 steps, which is enough for most. */
    private int affordable() {
        return (int) (leftToClimb() / (Climb.cost(model, 40) + PeakMerging.MOST_EVALUATIONS_A_PEAK));
    }

    private void climb(List<double[]> given, int count, boolean fromDraws) {
        if (count == 0) {
            return;
        }
        Starts starts = new Starts(dimension, region, notable());
        long each = Math.min(
                Climb.cost(model, 200 + 5 * dimension),
                leftToClimb() / (fromDraws ? 3 : 1) / count - PeakMerging.MOST_EVALUATIONS_A_PEAK);

        List<Climb.End> ends = ChainBatches.run(
                context.engine(),
                count,
                TEAM,
                new Climb.Round(model, starts, given, peaks, starts.units(), each, RandomKeys.at(key, climbs)));
        List<Peak> known = new ArrayList<>(peaks);
        List<Peak> found = new ArrayList<>();
        int fromDraw = fromDraws ? 1 : 0;
        for (int i = 0; i < count; i++) {
            Climb.End end = ends.get(i);
            evaluations += end.evaluations();
            gradients += end.gradients();
            if (end.known() >= 0) {
                known.set(end.known(), known.get(end.known()).foundAgain(1 - fromDraw, fromDraw));
            } else if (end.peak() != null) {
                found.add(end.peak().foundAgain(1 - fromDraw, fromDraw));
            }
            if (i >= given.size() && starts.isAmongPeaks(i) && Double.isFinite(end.startLogQ())) {
                amongPeaks.add(end);
            }
        }
        climbs += fromDraws ? 0 : count;
        peaks = PeakMerging.merged(known, found, this::logDensity).stream()
                .sorted(Comparator.comparingDouble(peak -> -peak.logMass()))
                .limit(4 * MOST_MODES)
                .toList();
    }

    private double[] logDensity(double[][] x) {
        evaluations += x[0].length;
        return tasks.values(x, model.target()::logDensityOrZero);
    }

    /**
     * The log mass under which a peak is left out. The margin is wide, and grows with d, since Laplace's approximation
     * is d/2 too low for a Cauchy mode. A funnel's peaks all have next to no mass, which only the chains can show. They must
     * show it by far: beside a chain's, the mass of a sharply skewed peak comes out about 2d too low.
     */
    private double floor() {
        double best = peaks.get(0).logMass();
        return best < chainsFloor() - 2 * dimension ? chainsFloor() : best - 12 - dimension;
    }

    private double chainsFloor() {
        return chains.isEmpty() ? Double.NEGATIVE_INFINITY : chains.get(0).logMass() - 12 - dimension;
    }

    /** The peaks that steer the search, by about half that margin. */
    private List<Peak> notable() {
        return peaks.stream()
                .filter(peak -> peak.logMass() > Math.max(floor(), peaks.get(0).logMass() - 6 - dimension / 2.0))
                .toList();
    }

    private Modes modes() {
        double floor = floor();
        int count = (int) Math.max(
                1,
                peaks.stream()
                        .filter(peak -> peak.logMass() > floor)
                        .limit(MOST_MODES)
                        .count());
        List<Peak> kept = List.copyOf(peaks.subList(0, count));
        List<Component> components = dimension > MOST_SAMPLED_DIMENSIONS
                ? widthsOnly(kept)
                : components(kept, Math.max(floor, chainsFloor()));
        double[] masses = Tabulate.doubles(
                peaks, peak -> Math.exp(peak.logMass() - peaks.get(0).logMass()));
        double leftOut = Arrays.stream(masses).skip(MOST_MODES).sum()
                / Arrays.stream(masses).sum();
        Points starts = Points.empty(dimension);
        if (!amongPeaks.isEmpty()) {
            double[][] x =
                    Points.transposed(amongPeaks.stream().map(Climb.End::start).toArray(double[][]::new));
            starts = Points.of(x).with(x, Tabulate.doubles(amongPeaks, Climb.End::startLogQ));
        }
        return new Modes(kept, components, leftOut, starts, climbs, evaluations, gradients);
    }

    private static List<Component> widthsOnly(List<Peak> kept) {
        return Tabulate.list(kept, peak -> new Component(1, peak.x(), Scale.diagonal(peak.widths())));
    }

    private List<Component> components(List<Peak> kept, double floor) {
        int curved = (int) Math.min(kept.size(), (allowance - evaluations) / LaplaceScale.evaluations(dimension));
        Evaluator evaluator = model;
        List<Scale> scales = curved == 0
                ? List.of()
                : ChainBatches.run(
                        context.engine(),
                        curved,
                        TEAM,
                        members -> Arrays.stream(members)
                                .mapToObj(k -> LaplaceScale.at(evaluator, kept.get(k)))
                                .toList());
        evaluations += curved * LaplaceScale.evaluations(dimension);
        List<Component> components = new ArrayList<>(Tabulate.list(
                kept.size(),
                k -> new Component(
                        1, kept.get(k).x(), k < curved ? scales.get(k) : LaplaceScale.ofWidths(kept.get(k)))));
        for (AdaptiveMetropolis.Report chain : chains) {
            if (chain.logMass() > floor
                    && components.size() < kept.size() + MOST_CHAIN_COMPONENTS
                    && components.stream().noneMatch(chain::meets)) {
                components.add(chain.mode());
            }
        }
        return components;
    }
}
