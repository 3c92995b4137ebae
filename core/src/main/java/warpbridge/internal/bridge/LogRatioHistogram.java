package warpbridge.internal.bridge;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import warpbridge.internal.engine.BinaryArrays;

/**
 * Weighted log ratios in bounded space, from which the bridge's sums can be had for any value of log c.
 *
 * <p>A few values are kept as they are. More go into bins of width 1/32, each with the sums of powers 0 to 3 of the
 * offset from its centre. Two Gauss nodes match those four sums, so the mean of a logistic term is right to 1e-10.
 * Values are taken from a centre near log c, and count as {@link #REACH} when they lie further out.
 */
public final class LogRatioHistogram implements Serializable {
    static final int REACH = 256;

    /** Up to this many values are kept as they are; more go into bins. */
    private static final int LISTED = 256;

    private static final int BINS_PER_UNIT = 32;
    private static final int PAGE_BITS = 6;
    private static final int PAGE = 1 << PAGE_BITS;
    private static final int PAGES = 2 * REACH * BINS_PER_UNIT / PAGE + 1;
    private static final double ROUNDER = 0x1p52 / BINS_PER_UNIT + REACH;

    private long count;
    private double squares;
    /** Value and weight in turn, while there are few. */
    private double[] listed = new double[8];

    private double[][] pages;

    public void add(double value, double weight) {
        squares += weight * weight;
        put(clamp(value), weight);
    }

    /** Adds each of a range of values, less {@code shift}, with a weight of 1. */
    public void addAll(double[] values, int from, int to, double shift) {
        int i = from;
        for (; i < to && pages == null; i++) {
            add(values[i] - shift, 1);
        }
        count += to - i;
        squares += to - i;
        for (; i < to; i++) {
            bin(clamp(values[i] - shift), 1);
        }
    }

    private static double clamp(double value) {
        return value < -REACH ? -REACH : value > REACH ? REACH : value;
    }

    private void put(double value, double weight) {
        if (count < LISTED) {
            if (2 * count == listed.length) {
                listed = Arrays.copyOf(listed, 2 * listed.length);
            }
            listed[2 * (int) count] = value;
            listed[2 * (int) count + 1] = weight;
        } else {
            if (pages == null) {
                spill();
            }
            bin(value, weight);
        }
        count++;
    }

    private void spill() {
        pages = new double[PAGES][];
        for (int i = 0; i < 2 * count; i += 2) {
            bin(listed[i], listed[i + 1]);
        }
        listed = null;
    }

    private void bin(double value, double weight) {
        // The sum's last bits are the bin, which saves converting to an integer and back.
        double rounded = value + ROUNDER;
        int bin = (int) Double.doubleToRawLongBits(rounded);
        double offset = value - (rounded - ROUNDER);
        double[] page = page(bin >> PAGE_BITS);
        int at = 4 * (bin & PAGE - 1);
        double first = weight * offset;
        page[at] += weight;
        page[at + 1] += first;
        page[at + 2] += first * offset;
        page[at + 3] += first * offset * offset;
    }

    private double[] page(int index) {
        if (pages[index] == null) {
            pages[index] = new double[4 * PAGE];
        }
        return pages[index];
    }

    private static double centre(int bin) {
        return (double) bin / BINS_PER_UNIT - REACH;
    }

    /** Adds the other's values to this one, and leaves the other as it is. */
    public LogRatioHistogram merge(LogRatioHistogram other) {
        squares += other.squares;
        if (other.pages == null) {
            for (int i = 0; i < 2 * other.count; i += 2) {
                put(other.listed[i], other.listed[i + 1]);
            }
            return this;
        }
        if (pages == null) {
            spill();
        }
        for (int p = 0; p < PAGES; p++) {
            if (other.pages[p] != null) {
                double[] page = page(p);
                double[] added = other.pages[p];
                for (int i = 0; i < page.length; i++) {
                    page[i] += added[i];
                }
            }
        }
        count += other.count;
        return this;
    }

    public long count() {
        return count;
    }

    /** The sum of the squared weights. */
    double squares() {
        return squares;
    }

    public QuadratureRule nodes() {
        int most = pages == null
                ? (int) count
                : 2 * PAGE * (int) Arrays.stream(pages).filter(Objects::nonNull).count();
        double[] values = new double[most];
        double[] weights = new double[most];
        int n = 0;
        for (; pages == null && n < count; n++) {
            values[n] = listed[2 * n];
            weights[n] = listed[2 * n + 1];
        }
        for (int p = 0; pages != null && p < PAGES; p++) {
            for (int b = 0; pages[p] != null && b < PAGE; b++) {
                n = gauss(pages[p], 4 * b, centre(p * PAGE + b), values, weights, n);
            }
        }
        return new QuadratureRule(Arrays.copyOf(values, n), Arrays.copyOf(weights, n));
    }

    /** Appends the nodes with a bin's weight, mean, variance and skewness. */
    private static int gauss(double[] page, int at, double centre, double[] values, double[] weights, int n) {
        double weight = page[at];
        if (weight == 0) {
            return n;
        }
        double mean = page[at + 1] / weight;
        double variance = page[at + 2] / weight - mean * mean;
        if (variance <= 1e-9 * mean * mean || variance < 1e-60) {
            values[n] = centre + mean;
            weights[n] = weight;
            return n + 1;
        }
        double lean = (page[at + 3] / weight - mean * (3 * variance + mean * mean)) / (2 * variance);
        double root = Math.sqrt(variance + lean * lean);
        values[n] = centre + mean + lean - root;
        values[n + 1] = centre + mean + lean + root;
        weights[n] = weight * (root + lean) / (2 * root);
        weights[n + 1] = weight - weights[n];
        return n + 2;
    }

    void write(DataOutput out) throws IOException {
        out.writeLong(count);
        out.writeDouble(squares);
        if (pages == null) {
            BinaryArrays.write(out, listed);
        }
        for (int p = 0; pages != null && p < PAGES; p++) {
            BinaryArrays.write(out, pages[p] == null ? new double[0] : pages[p]);
        }
    }

    static LogRatioHistogram read(DataInput in) throws IOException {
        LogRatioHistogram ratios = new LogRatioHistogram();
        ratios.count = in.readLong();
        ratios.squares = in.readDouble();
        if (ratios.count <= LISTED) {
            ratios.listed = BinaryArrays.doubles(in);
            return ratios;
        }
        ratios.pages = new double[PAGES][];
        for (int p = 0; p < PAGES; p++) {
            double[] page = BinaryArrays.doubles(in);
            ratios.pages[p] = page.length == 0 ? null : page;
        }
        return ratios;
    }
}
