package warpbridge.internal.draws;

/** Keeps the squares of weights within the range of doubles. Only their ratios matter. */
public final class Weights {
    private static final double RANGE = 1e30;

    private Weights() {}

    /** What every weight is divided by. Ordinary weights stay as they are. */
    public static double unit(double largest) {
        return largest > RANGE || largest > 0 && largest < 1 / RANGE ? largest : 1;
    }
}
