package warpbridge.job.read.rows;

/** Gives every chain a number, whether it is known by a number, a name or its file. */
public final class ChainLabels {
    public static final int MAX_PER_FILE = 1 << 24;

    private static final double FILES = -0x1p52;
    private static final double NAMES = 0x1p52;
    private static final int NUMBER_BITS = 30;

    private ChainLabels() {}

    /** A chain that belongs to one file alone. */
    public static double ofFile(int file, int chain) {
        return FILES + (double) file * MAX_PER_FILE + chain;
    }

    /** A hash that keeps the order of names that differ only in a final number, such as "chain 2" and "chain 10". */
    public static double ofName(String name) {
        int stem = name.length();
        while (stem > 0 && name.length() - stem < 9 && name.charAt(stem - 1) >= '0' && name.charAt(stem - 1) <= '9') {
            stem--;
        }
        long hash = 0;
        for (int i = 0; i < stem; i++) {
            hash = (hash ^ hash >>> 29 ^ name.charAt(i)) * 0x9E3779B97F4A7C15L;
        }
        hash >>>= 12;
        if (stem == name.length()) {
            return NAMES + hash;
        }
        int number = Integer.parseInt(name.substring(stem));
        return stem == 0 ? number : NAMES + (hash >>> NUMBER_BITS << NUMBER_BITS) + number;
    }

    /** The index of the file that a chain belongs to alone, or -1. */
    public static int file(double label) {
        return label >= FILES && label < FILES / 2 ? (int) ((label - FILES) / MAX_PER_FILE) : -1;
    }

    public static String show(double label) {
        if (file(label) >= 0) {
            return Long.toString((long) (label - FILES) % MAX_PER_FILE + 1);
        } else if (label >= NAMES) {
            return "(named)";
        }
        return label == Math.rint(label) ? Long.toString((long) label) : Double.toString(label);
    }
}
