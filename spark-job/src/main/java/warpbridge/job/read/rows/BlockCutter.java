package warpbridge.job.read.rows;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Weights;
import warpbridge.job.read.rows.Placement.Stretch;
import warpbridge.run.InputException;

/** Turns the rows of one piece into blocks, dropping burn-in, thinning, and checking the rows that are kept. */
final class BlockCutter {
    /** Values that may wait in unfinished blocks, when chains take turns, before blocks are made small. */
    private static final int MAX_WAITING = 1 << 22;

    private static final int SMALL_BLOCK = 16;

    private final Placement placement;
    private final Traits traits;
    private final int thin;
    private final double largestWeight;
    private final Consumer<Block> action;
    private final Map<Double, Cursor> cursors = new HashMap<>();
    private long waiting;
    private String place = "draws";

    BlockCutter(Placement placement, Traits traits, int thin, double largestWeight, Consumer<Block> action) {
        this.placement = placement;
        this.traits = traits;
        this.thin = thin;
        this.largestWeight = largestWeight;
        this.action = action;
        placement.stretches().forEach((label, stretch) -> cursors.put(label, new Cursor(stretch)));
    }

    /** @param offsets the index of each chain's first draw */
    void cut(Segment segment, DrawSource.Wanted wanted, long[] offsets) {
        // With one chain in the piece, the next rows' places are known before they are read.
        Cursor only = cursors.size() == 1 ? cursors.values().iterator().next() : null;
        try {
            segment.readSome(rows -> only != null && only.passes(rows, wanted, offsets[only.chain]), this::add);
        } catch (RowFault e) {
            throw e.after(placement.linesBefore());
        }
        if (cursors.values().stream().anyMatch(cursor -> cursor.position != cursor.end)) {
            throw changed();
        }
        if (only != null && only.columns != null) {
            only.finish();
        }
    }

    private InputException changed() {
        return new InputException(
                place.replaceFirst(", \\w+ $", ""),
                "the rows changed between two scans",
                "Leave the input as it is during the run.");
    }

    private void add(Rows rows) {
        place = rows.label();
        double[] chains = rows.chains();
        int from = 0;
        while (from < chains.length) {
            int to = from + 1;
            while (to < chains.length && chains[to] == chains[from]) {
                to++;
            }
            Cursor cursor = cursors.get(chains[from] + 0.0);
            if (cursor == null || cursor.position + to - from > cursor.end) {
                throw changed();
            }
            cursor.take(rows, from, to);
            from = to;
        }
    }

    private void emit(
            int chain, long start, double[][] columns, double[] weights, double[] recorded, Block.Origin origin) {
        for (int c = 0; c < columns.length; c++) {
            double[] column = columns[c];
            for (int i = 0; i < column.length; i++) {
                if (!Double.isFinite(column[i]) && (traits.finite() || Double.isNaN(column[i]))) {
                    throw new InputException(
                            origin.of(i),
                            traits.names().get(c) + " is " + column[i] + ", not a finite number",
                            "Correct the value, or find out why the sampler wrote it.");
                }
            }
        }
        double[] densities = traits.recorded() == Layout.Recorded.NOTHING ? null : recorded;
        action.accept(
                new Block(chain, start, columns, weights == null ? null : plain(weights, origin), densities, origin));
    }

    private double[] plain(double[] given, Block.Origin origin) {
        boolean logarithms = traits.weights() == Traits.Weights.LOGARITHMS;
        double[] weights = new double[given.length];
        for (int i = 0; i < weights.length; i++) {
            if (!(given[i] < Double.POSITIVE_INFINITY) || !logarithms && given[i] < 0) {
                throw new InputException(
                        origin.of(i),
                        "the weight is " + given[i],
                        "Weights must be finite and not negative; if the column holds logarithms, name it log_weight.");
            }
            weights[i] = logarithms ? Math.exp(given[i] - largestWeight) : given[i] / Weights.unit(largestWeight);
        }
        return weights;
    }

    private record Numbered(String label, long linesBefore, long[] numbers) implements Block.Origin {
        @Override
        public String of(int draw) {
            return label + (linesBefore + numbers[draw]);
        }
    }

    /** One chain's progress through the piece, and its unfinished block. */
    private final class Cursor {
        private final int chain;
        private final long end;
        private long position;
        private long start;
        private int filled;
        private double[][] columns;
        private double[] weights;
        private double[] recorded;
        private long[] numbers;
        private String label;

        Cursor(Stretch stretch) {
            chain = stretch.chain();
            position = stretch.first();
            end = position + stretch.rows();
        }

        void take(Rows rows, int from, int to) {
            if (columns != null && start + filled < Placement.keptBefore(position, thin)) {
                // Draws were passed over since the block began.
                finish();
            }
            int count = to - from;
            boolean whole = count == rows.size() && count <= Rows.batchSize(0) && rows.numbers() != null;
            if (whole && columns == null && thin == 1 && position >= 0) {
                emit(
                        chain,
                        position,
                        rows.columns(),
                        rows.weights(),
                        rows.recorded(),
                        new Numbered(rows.label(), placement.linesBefore(), rows.numbers()));
            } else {
                for (long next = Placement.keptBefore(position, thin) * thin; next < position + count; next += thin) {
                    keep(rows, (int) (from + next - position), next / thin);
                }
            }
            position += count;
        }

        /** Moves past the next rows if none of them is a wanted draw. */
        boolean passes(int rows, DrawSource.Wanted wanted, long offset) {
            long from = offset + Placement.keptBefore(position, thin);
            long after = Math.min(end, position + rows);
            long to = offset + Placement.keptBefore(after, thin);
            if (position == end || from < to && wanted.any(from, to)) {
                return false;
            }
            position = after;
            return true;
        }

        private void keep(Rows rows, int row, long index) {
            if (columns == null) {
                begin(rows, row, index);
            }
            double[][] source = rows.columns();
            for (int c = 0; c < columns.length; c++) {
                columns[c][filled] = source[c][row];
            }
            if (weights != null) {
                weights[filled] = rows.weights()[row];
            }
            if (recorded != null) {
                recorded[filled] = rows.recorded()[row];
            }
            numbers[filled++] = rows.number(row);
            if (filled == numbers.length) {
                finish();
            }
        }

        private void finish() {
            Arrays.setAll(columns, c -> filledPart(columns[c]));
            emit(
                    chain,
                    start,
                    columns,
                    filledPart(weights),
                    filledPart(recorded),
                    new Numbered(label, placement.linesBefore(), numbers));
            waiting -= (long) numbers.length * columns.length;
            columns = null;
            weights = null;
            recorded = null;
            numbers = null;
        }

        private double[] filledPart(double[] values) {
            return values == null || values.length == filled ? values : Arrays.copyOf(values, filled);
        }

        private void begin(Rows rows, int row, long index) {
            int width = rows.columns().length;
            int size = (int) Math.min(
                    Placement.keptBefore(end, thin) - index,
                    waiting > MAX_WAITING ? SMALL_BLOCK : Rows.batchSize(width));
            waiting += (long) size * width;
            start = index;
            filled = 0;
            columns = new double[width][size];
            weights = rows.weights() == null ? null : new double[size];
            recorded = rows.recorded() == null ? null : new double[size];
            numbers = new long[size];
            label = rows.prefix(row);
        }
    }
}
