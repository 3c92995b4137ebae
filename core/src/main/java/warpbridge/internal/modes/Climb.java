package warpbridge.internal.modes;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import warpbridge.internal.math.Lbfgs;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;

/**
 * One ascent of log q by L-BFGS, which ends early when it comes to a known peak. An ascent stays in the basin where it
 * starts. A Markov chain does not: far out it drifts to the mode with the heaviest tails, and never sees the others.
 */
final class Climb {
    /** Starts that are drawn before a climb gives up on finding a density above zero. */
    private static final int START_TRIES = 30;
    /** Points in one line search, which lengthens or shortens the step threefold each time. */
    private static final int LINE_TRIES = 20;
    /** A climb has converged after three steps in a row that each gain less than this in log q. */
    private static final double TOLERANCE = 1e-3;

    private final Round round;
    private final int number;
    private final SplittableRandom random;
    private Lbfgs memory = new Lbfgs();
    private double[] start;
    private double startLogQ = Double.NEGATIVE_INFINITY;
    private double[] x;
    private double logQ;
    /** The slope, the direction and the last step are in the round's units. */
    private double[] slope;

    private double[] direction;
    private double[] lastStep;
    private double length;
    private double bestLength;
    private double bestLogQ;
    private boolean shortened;
    private boolean searching;
    private int stalls;
    private int known = -1;
    private long evaluations;
    private long gradients;

    /**
     * What the climbs of one round share.
     *
     * @param given the starts of the first climbs; the others draw their own
     * @param allowance the most evaluations of one climb
     */
    record Round(
            Evaluator model,
            Starts starts,
            List<double[]> given,
            List<Peak> peaks,
            double[] units,
            long allowance,
            long key)
            implements ChainBatches.Team<End> {
        @Override
        public List<End> run(int[] members) {
            List<Climb> climbs =
                    Arrays.stream(members).mapToObj(m -> new Climb(this, m)).toList();
            for (int attempt = 0; attempt < START_TRIES; attempt++) {
                List<Climb> waiting =
                        climbs.stream().filter(climb -> climb.x == null).toList();
                double[] values =
                        model.values(waiting.stream().map(Climb::drawStart).toList());
                IntStream.range(0, values.length).forEach(i -> waiting.get(i).begin(values[i]));
            }
            List<Climb> active = climbs.stream().filter(Climb::goesOn).toList();
            while (!active.isEmpty()) {
                step(active);
                active = active.stream().filter(Climb::goesOn).toList();
            }
            return climbs.stream().map(Climb::end).toList();
        }

        private void step(List<Climb> active) {
            double[][] slopes = model.slopes(
                    active.stream().map(climb -> climb.x).toArray(double[][]::new),
                    active.stream().mapToDouble(climb -> climb.logQ).toArray(),
                    units);
            IntStream.range(0, slopes.length).forEach(i -> active.get(i).aim(slopes[i]));
            for (int attempt = 0; attempt < LINE_TRIES; attempt++) {
                List<Climb> open =
                        active.stream().filter(climb -> climb.searching).toList();
                double[] values = model.values(
                        open.stream().map(climb -> climb.along(climb.length)).toList());
                IntStream.range(0, values.length).forEach(i -> open.get(i).tried(values[i]));
            }
            active.forEach(Climb::move);
        }
    }

    /**
     * @param known the place of the known peak that it came to, or -1
     * @param peak where it ended otherwise; null too if it found no density above zero
     */
    record End(double[] start, double startLogQ, int known, Peak peak, long evaluations, long gradients)
            implements Serializable {}

    private Climb(Round round, int number) {
        this.round = round;
        this.number = number;
        random = new SplittableRandom(RandomKeys.at(round.key, number));
    }

    /** The evaluations of a climb of so many steps, at most. */
    static long cost(Evaluator model, int steps) {
        return START_TRIES
                + (long) steps * (model.slopeCost() + 3)
                + LINE_TRIES
                + AxisWidths.mostEvaluations(model.target().dimension());
    }

    private double[] drawStart() {
        start = number < round.given.size() ? round.given.get(number) : round.starts.draw(number, random);
        return start;
    }

    private void begin(double value) {
        evaluations++;
        if (value > Double.NEGATIVE_INFINITY) {
            x = start;
            logQ = value;
            startLogQ = value;
        }
    }

    private boolean goesOn() {
        return x != null
                && known < 0
                && stalls < 3
                && evaluations + cost(round.model, 1) - START_TRIES <= round.allowance;
    }

    private void aim(double[] freeSlope) {
        evaluations += round.model.slopeCost();
        gradients += round.model.ownGradient() ? 1 : 0;
        double[] next = new double[x.length];
        Arrays.setAll(next, j -> freeSlope[j] * round.units[j]);
        if (lastStep != null) {
            memory.remember(lastStep, slope, next);
        }
        slope = next;
        direction = memory.direction(slope);
        // The first trial is short, so that the step does not leap into another basin.
        length = lastStep == null ? 1 / norm(direction) : Math.min(1, 3 * norm(lastStep) / norm(direction));
        bestLength = 0;
        bestLogQ = logQ;
        shortened = false;
        searching = length > 0 && Arrays.stream(along(length)).allMatch(Double::isFinite);
    }

    private double[] along(double multiple) {
        double[] point = new double[x.length];
        Arrays.setAll(point, j -> x[j] + multiple * direction[j] * round.units[j]);
        return point;
    }

    /** A step is lengthened while it gains over 3/4 of what the slope promises, where a parabola's peak is past twice it. */
    private void tried(double value) {
        evaluations++;
        if (value > bestLogQ) {
            bestLength = length;
            bestLogQ = value;
            searching = !shortened && value - logQ > 0.75 * length * LowerTriangular.dot(slope, direction, x.length);
            length *= 3;
        } else {
            searching = bestLength == 0;
            shortened = true;
            length /= 3;
        }
    }

    private void move() {
        stalls = bestLogQ - logQ < TOLERANCE ? stalls + 1 : 0;
        if (bestLength == 0) {
            stalls = lastStep == null ? 3 : stalls;
            memory = new Lbfgs();
            lastStep = null;
        } else {
            lastStep = Arrays.stream(direction).map(v -> v * bestLength).toArray();
            x = along(bestLength);
            logQ = bestLogQ;
        }
        for (int k = 0; k < round.peaks.size() && known < 0; k++) {
            known = round.peaks.get(k).holds(x, logQ) ? k : -1;
        }
    }

    private End end() {
        if (x == null || known >= 0) {
            return new End(start, startLogQ, known, null, evaluations, gradients);
        }
        AxisWidths axes = AxisWidths.at(round.model, x, logQ, round.units);
        return new End(
                start,
                startLogQ,
                -1,
                new Peak(x, logQ, axes.widths(), 0, 0),
                evaluations + axes.evaluations(),
                gradients);
    }

    private static double norm(double[] vector) {
        return Math.sqrt(LowerTriangular.dot(vector, vector, vector.length));
    }
}
