package warpbridge.job.read.rows;

import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.HashMap;

/** What the counting scan saw in one piece. */
final class PieceCounts implements Serializable {
    /** More chains than this, taking turns, are sorted: a count for each of them in every piece would not stay small. */
    private static final int MAX_INTERLEAVED = 256;

    /** The places of this many of a run's last divergences are kept, so that those of the warm-up can be left out. */
    private static final int PLACED_DIVERGENCES = 1024;

    /** The rows of one chain in one piece. */
    static final class Run implements Serializable {
        final int piece;
        final int file;
        final double chain;

        /** NaN if the table does not number its draws. */
        final double firstDraw;

        private final ArrayDeque<Long> divergentRows = new ArrayDeque<>(0);
        double lastDraw;
        long rows;
        long divergences;

        private Run(int piece, int file, double chain, double firstDraw) {
            this.piece = piece;
            this.file = file;
            this.chain = chain;
            this.firstDraw = firstDraw;
        }

        /** The divergences from this row on. Where the run is cut, at most its last ones are counted. */
        long divergencesFrom(long row) {
            return row <= 0
                    ? divergences
                    : divergentRows.stream().filter(at -> at >= row).count();
        }

        private void diverge() {
            divergences++;
            divergentRows.add(rows);
            if (divergentRows.size() > PLACED_DIVERGENCES) {
                divergentRows.remove();
            }
        }
    }

    final int piece;
    final int file;
    private final HashMap<Double, Run> runs = new HashMap<>();
    private Run current;
    private long turns;
    long rows;
    long lines;
    long divergences;
    boolean ordered = true;
    boolean wholeWeights = true;
    double largestWeight = Double.NEGATIVE_INFINITY;

    /** The first fault, or null. */
    RowFault fault;

    PieceCounts(Piece source) {
        piece = source.id();
        file = source.file();
        try {
            lines = source.segment().read(false, this::add);
        } catch (RowFault e) {
            fault = e;
        }
    }

    private void add(Rows batch) {
        rows += batch.size();
        if (batch.weights() != null) {
            for (double weight : batch.weights()) {
                wholeWeights &= weight == Math.rint(weight);
                largestWeight = weight > largestWeight ? weight : largestWeight;
            }
        }
        double[] chains = batch.chains();
        double[] draws = batch.draws();
        for (int i = 0; i < chains.length; i++) {
            double draw = draws == null ? Double.NaN : draws[i];
            if (draws != null && (draw != Math.rint(draw) || Double.isInfinite(draw))) {
                throw batch.fault(
                        i,
                        "the draw number is " + draw,
                        "Number the draws with whole numbers; if the column means something else, rename it.");
            }
            if (current == null || chains[i] != current.chain) {
                turnTo(batch, i, draw);
            }
            if (current.rows > 0 && draw == current.lastDraw) {
                throw batch.fault(i, "draw " + (long) draw + " comes twice in one chain", Census.REPEAT_REMEDY);
            }
            ordered &= current.rows == 0 || !(draw < current.lastDraw);
            current.lastDraw = draw;
            if (batch.divergent() != null && batch.divergent()[i] == 1) {
                divergences++;
                current.diverge();
            }
            current.rows++;
        }
        ordered &= draws == null || runs.size() <= MAX_INTERLEAVED || turns <= 2L * runs.size();
        if (!ordered) {
            runs.clear();
            current = null;
        }
    }

    private void turnTo(Rows batch, int row, double draw) {
        double chain = batch.chains()[row] + 0.0;
        if (chain != Math.rint(chain) || Double.isInfinite(chain)) {
            throw batch.fault(
                    row,
                    "the chain number is " + chain,
                    "Number the chains with whole numbers; if the column means something else, rename it.");
        }
        current = runs.computeIfAbsent(chain, key -> new Run(piece, file, chain, draw));
        turns++;
    }

    Collection<Run> runs() {
        return runs.values();
    }
}
