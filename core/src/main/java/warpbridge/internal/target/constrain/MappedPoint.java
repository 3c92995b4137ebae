package warpbridge.internal.target.constrain;

/** One point in both coordinates, and what the constraints found while they mapped it. It is reused for a block. */
public final class MappedPoint {
    /** Beyond exp(+-30), sums like 1 + x keep only a few digits of one term, and sound formulas start to give NaN. */
    public static final double REMOTE_LOG = 30;

    public final double[] natural;
    public final double[] free;
    public double logJacobian;
    /** Rounding put the point on a bound, or past the largest double. */
    public boolean lost;
    /** The point is inside, but so near a bound or so large that the model's arithmetic may fail. */
    public boolean remote;

    public int moved;

    public MappedPoint(int size, int dimension) {
        natural = new double[size];
        free = new double[dimension];
    }

    /** exp(u) for a positive quantity, with its Jacobian. */
    double exp(double u) {
        logJacobian += u;
        remote |= Math.abs(u) > REMOTE_LOG;
        double value = Math.exp(u);
        lost |= value < Double.MIN_NORMAL;
        return value;
    }
}
