package warpbridge.internal.folds;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.run.InputException;
import warpbridge.run.Settings;
import warpbridge.run.Split;

/**
 * Which draws go to the driver's sample, and which fit and which are bridged in each fold.
 *
 * <p>By default the first half of each chain fits a mixture, the third quarter is bridged with it, and the last quarter
 * is bridged with a better one that has learnt from all that came before. No fold's mixture depends on a later fold, so
 * the folds' errors are uncorrelated. A large input does the first two steps on a sample, and bridges all the rest.
 *
 * @param windows null when the sample holds every draw
 * @param evaluated one in this many of the sample's draws has its density evaluated
 */
public record FoldPlan(Timeline timeline, Windows windows, long evaluated, Split split, List<Fold> folds)
        implements Serializable {
    /** Up to this many draws all go to the driver: a sample of them would save little. */
    private static final long SMALL = 60_000;
    /** Draws in the driver's sample of a larger input. It bounds the time of the fit. */
    private static final long SAMPLE = 40_000;
    /** Numbers in that sample at most, which is 64 MB. */
    private static final long SAMPLE_VALUES = 8_000_000;
    /** With fewer draws, a fold would hold about ten. */
    private static final int FEWEST_DRAWS = 50;
    /** Of the draws that fit, the share that trains when a search has to choose. A later fold only refits, and holds out less. */
    private static final double TRAINING_SHARE = 0.75;
    /** The first fold's share of the auxiliary draws. The second has the better proposal, so it gets the most. */
    private static final double FIRST_SHARE = 0.2;
    /** The least cap that leaves each fold a few dozen points on each side. */
    private static final int FEWEST_EVALUATIONS = 400;

    /**
     * @param streamed the bridged draws are scanned on the engine, not taken from the sample
     * @param share of the auxiliary draws
     */
    public record Fold(
            Timeline.Span training, Timeline.Span heldOut, Timeline.Span bridged, boolean streamed, double share)
            implements Serializable {
        public Timeline.Span fitting() {
            return new Timeline.Span(training.from(), heldOut.to());
        }
    }

    /** {@code fitted} is false when the mixture owes nothing to these draws. */
    public static FoldPlan of(Layout layout, int dimension, Settings settings, boolean fitted) {
        Timeline timeline = new Timeline(layout);
        long n = layout.draws();
        long cap = settings.maxEvaluations().orElse(Long.MAX_VALUE);
        long room = Math.max(8L * dimension, SAMPLE_VALUES / dimension);
        long asked = settings.fitDraws().orElse(0);
        boolean large = n > Math.min(SMALL, 2 * room);
        Windows windows = large
                ? new Windows(timeline, Math.min(Math.min(room, n / 3), Math.max(SAMPLE, asked > n ? 0 : 2 * asked)))
                : null;
        long sample = large ? windows.sampleBound() : n;
        long evaluated = ceilDivide(sample, Math.max(1, cap / (large ? 4 : 2)));
        Split split = settings.split();
        if (!fitted) {
            split = Split.NONE;
        } else if (split == Split.FORWARD && fitsOnEngine(settings, n, large ? sample : Long.MAX_VALUE - 1)) {
            split = Split.HALVES;
        }
        return new FoldPlan(timeline, windows, evaluated, split, folds(split, large));
    }

    private static boolean fitsOnEngine(Settings settings, long draws, long sample) {
        long asked = settings.fitDraws().orElse(0);
        return asked == Settings.ALL_DRAWS || asked > sample && sample < draws;
    }

    /** Whether more draws were asked for in the fit than the driver holds. */
    public boolean fitsOnEngine(Settings settings) {
        return fitsOnEngine(settings, timeline.draws(), sampleSize());
    }

    private static List<Fold> folds(Split split, boolean large) {
        return switch (split) {
            case NONE -> List.of(fold(0, 1, TRAINING_SHARE, Timeline.Span.ALL, large, 1));
            case HALVES ->
                List.of(
                        fold(0, 0.5, TRAINING_SHARE, new Timeline.Span(0.5, 1), large, 0.5),
                        fold(0.5, 1, TRAINING_SHARE, new Timeline.Span(0, 0.5), large, 0.5));
            case FORWARD ->
                List.of(
                        fold(0, 0.5, TRAINING_SHARE, new Timeline.Span(0.5, 0.75), false, FIRST_SHARE),
                        large
                                ? fold(0, 1, 7.0 / 8, Timeline.Span.ALL, true, 1 - FIRST_SHARE)
                                : fold(0, 0.75, 11.0 / 12, new Timeline.Span(0.75, 1), false, 1 - FIRST_SHARE));
        };
    }

    /** A fold that fits on the draws between two times, of which the first part trains and the rest is held out. */
    private static Fold fold(
            double from, double to, double training, Timeline.Span bridged, boolean streamed, double share) {
        double cut = from + training * (to - from);
        return new Fold(new Timeline.Span(from, cut), new Timeline.Span(cut, to), bridged, streamed, share);
    }

    /** Refuses a run that cannot give an answer. */
    public static void require(Layout layout, Settings settings) {
        if (layout.draws() < FEWEST_DRAWS) {
            throw new InputException(
                    "--draws",
                    "too few draws: " + layout.draws()
                            + " are left after warm-up, burn-in and thinning, and a run needs at least " + FEWEST_DRAWS,
                    "Run the sampler for longer, or lower --burn-in and --thin.");
        }
        if (settings.maxEvaluations().orElse(Long.MAX_VALUE) < FEWEST_EVALUATIONS) {
            throw capTooSmall();
        }
    }

    public static InputException capTooSmall() {
        return new InputException(
                "--max-evaluations",
                "the cap leaves too few points to bridge",
                "Raise it to at least " + FEWEST_EVALUATIONS
                        + " for each evaluation that the method spends on a point; three for each draw is a sound minimum.");
    }

    /** The same plan for the same draws, of which more has become known. */
    public FoldPlan with(Timeline other) {
        return new FoldPlan(other, windows, evaluated, split, folds);
    }

    public long sampleSize() {
        return windows == null ? timeline.draws() : windows.sampleBound();
    }

    /** Whether q is evaluated at this draw of the sample. */
    public boolean evaluates(long index) {
        return (windows == null ? index : index / windows.stride()) % evaluated == 0;
    }

    public boolean samples(long index) {
        return windows == null || windows.samples(index);
    }

    /** Whether the sample and the streamed fold keep apart, so that spans of the sample are spans of its windows. */
    public boolean leavesOutWindows() {
        return windows != null && split == Split.FORWARD;
    }

    /** The part of the sample in a span. */
    public Points within(Points sample, Timeline.Span span) {
        double[] times = leavesOutWindows()
                ? Arrays.stream(sample.indices())
                        .mapToDouble(windows::sampleTime)
                        .toArray()
                : timeline.times(sample.indices());
        return sample.select(i -> span.holds(times[i]));
    }

    /** About how many draws a fold bridges, when evaluations are no object. */
    public long bridgedDraws(Fold fold) {
        double all = fold.streamed
                ? timeline.draws() * (leavesOutWindows() ? 1 - windows.width() : 1)
                : (double) sampleSize() / evaluated;
        return (long) Math.ceil(all * fold.bridged.length());
    }

    public static long ceilDivide(long a, long b) {
        return -Math.floorDiv(-a, b);
    }
}
