package warpbridge.internal.folds;

import java.io.Serializable;
import warpbridge.internal.draws.Timeline;

/**
 * The stretches of a large input that the driver's sample comes from. They are spread over all the draws, so that they
 * see every mode that the chains stay in, and the sample keeps clear of their edges, so that the draws outside them are
 * as good as independent of it.
 */
public final class Windows implements Serializable {
    /** The share at each end of a window that is not sampled, so that fitted and bridged draws are not neighbours. */
    private static final double MARGIN = 0.1;

    private final Timeline timeline;
    private final int count;
    /** The share of all draws that lie in a window. */
    private final double width;

    private final long stride;

    public Windows(Timeline timeline, long sampleSize) {
        this.timeline = timeline;
        double wanted = (double) sampleSize / timeline.draws() / (1 - 2 * MARGIN);
        width = Math.min(0.5, Math.max(wanted, Math.min(0.1, Math.max(0.01, 4 * wanted))));
        count = (int) Math.max(32, Math.min(Math.min(4L * timeline.chains(), sampleSize / 50), 256));
        // An odd stride does not fall into step with chains that alternate.
        stride = (long) Math.ceil(width / wanted - 1e-9) | 1;
    }

    private Windows(Windows narrow, double width) {
        timeline = narrow.timeline;
        count = narrow.count;
        stride = narrow.stride;
        this.width = Math.max(width, narrow.width);
    }

    /** Windows that hold these, and at least this many draws inside their margins. */
    public Windows widened(double draws) {
        return new Windows(this, draws / timeline.draws() / (1 - 2 * MARGIN));
    }

    /** The number of draws inside the margins, before any stride. */
    public double innerDraws() {
        return timeline.draws() * width * (1 - 2 * MARGIN);
    }

    /** Whether a draw lies in a window and clear of its margins. */
    public boolean holdsInside(long index) {
        return Timeline.Span.ALL.holds(sampleTime(index));
    }

    public long stride() {
        return stride;
    }

    public double width() {
        return width;
    }

    /** At least the number of draws in the sample. */
    public long sampleBound() {
        return (long) (timeline.draws() * width * (1 - 2 * MARGIN) / stride * 1.1) + count;
    }

    /** From 0 to 1 across a window; anything else outside the windows. */
    public double place(long index) {
        double scaled = timeline.overall(index) * count;
        int window = (int) scaled;
        return (scaled - window - start(window)) / width;
    }

    public boolean holds(long index) {
        double place = place(index);
        return place >= 0 && place < 1;
    }

    /** From 0 to 1 across the part of a window that is sampled. */
    public double sampleTime(long index) {
        return (place(index) - MARGIN) / (1 - 2 * MARGIN);
    }

    public boolean samples(long index) {
        return holdsInside(index) && index % stride == 0;
    }

    /** Whether a window meets the draws from one index up to another. */
    public boolean meets(long from, long to) {
        if (!timeline.isOrdered()) {
            return true;
        }
        double first = timeline.overall(from) * count;
        double last = timeline.overall(to - 1) * count;
        for (int window = (int) first; window <= last; window++) {
            if (window + start(window) <= last && window + start(window) + width >= first) {
                return true;
            }
        }
        return false;
    }

    /** Golden-ratio steps keep the windows from falling at the same time in every chain. */
    private double start(int window) {
        double turn = (window + 1) * 0.6180339887498949;
        return (turn - (int) turn) * (1 - width);
    }
}
