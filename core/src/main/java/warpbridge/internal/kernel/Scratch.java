package warpbridge.internal.kernel;

/** One thread's working arrays, kept between calls so that no kernel allocates. Each use overwrites the last. */
final class Scratch {
    private static final ThreadLocal<Scratch> OF_THREAD = new PerThread<>(Scratch::new);

    /** The uses that may be live together. */
    enum Use {
        CENTRED,
        WEIGHTED,
        GATHERED,
        MATRIX,
        PANEL,
        SUMS
    }

    private final double[][][] tables = new double[Use.values().length][0][];
    private int[] indices = new int[0];

    static Scratch get() {
        return OF_THREAD.get();
    }

    /** At least this many rows of at least this length. */
    double[][] rows(Use use, int count, int length) {
        double[][] table = tables[use.ordinal()];
        if (table.length < count || table[0].length < length) {
            int held = table.length == 0 ? 0 : table[0].length;
            table = new double[Math.max(count, table.length)][Math.max(length, held)];
            tables[use.ordinal()] = table;
        }
        return table;
    }

    double[] row(Use use, int length) {
        return rows(use, 1, length)[0];
    }

    int[] indices(int length) {
        if (indices.length < length) {
            indices = new int[length];
        }
        return indices;
    }
}
