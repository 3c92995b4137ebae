package warpbridge.internal.kernel;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Starts each kernel as a scalar loop. Once a kernel has taken enough time to repay it, its vector version is warmed
 * up in the background and takes over, so a small run never pays for the Vector API. Both give the same bits.
 */
final class TieredKernels implements Kernels {
    static final Kernels INSTANCE = new TieredKernels();

    /** About what it costs to compile one vector kernel. */
    private static final long WORTHWHILE_NANOS = 400_000_000;

    private final Tier fullDistances = new Tier(Operation.FULL_DISTANCES);
    private final Tier diagonalDistances = new Tier(Operation.DIAGONAL_DISTANCES);
    private final Tier fullMoments = new Tier(Operation.FULL_MOMENTS);
    private final Tier diagonalMoments = new Tier(Operation.DIAGONAL_MOMENTS);
    private final Tier sharedMoments = new Tier(Operation.SHARED_MOMENTS);
    private final Tier softmax = new Tier(Operation.SOFTMAX);
    private final Tier logOnePlus = new Tier(Operation.LOG_ONE_PLUS);
    private final Tier exp = new Tier(Operation.EXP);
    private final Tier log = new Tier(Operation.LOG);
    private final Tier normalQuantiles = new Tier(Operation.NORMAL_QUANTILES);

    private TieredKernels() {}

    @Override
    public String name() {
        return "vector (" + Machine.LANES * Double.SIZE + " bits)";
    }

    @Override
    public void distances(
            double[][] x, int n, double[] origin, double[][][] whitenings, double[][] shifts, double[][] out) {
        fullDistances
                .charge(n, whitenings.length * origin.length * (origin.length + 10.0) / 16)
                .distances(x, n, origin, whitenings, shifts, out);
    }

    @Override
    public void distances(double[][] x, int n, double[] centre, double[] whitening, double[] out) {
        diagonalDistances.charge(n, centre.length / 5.0).distances(x, n, centre, whitening, out);
    }

    @Override
    public void affine(double[][] z, int n, double[] centre, double[][] factor, double[][] out) {
        ScalarKernels.INSTANCE.affine(z, n, centre, factor, out);
    }

    @Override
    public void moments(double[][] x, int n, double[] weights, double[] centre, double[] first, double[][] second) {
        fullMoments.charge(n, centre.length * (centre.length + 5.0) / 5).moments(x, n, weights, centre, first, second);
    }

    @Override
    public void moments(double[][] x, int n, double[] weights, double[] centre, double[] first, double[] second) {
        diagonalMoments.charge(n, centre.length * 1.5).moments(x, n, weights, centre, first, second);
    }

    @Override
    public void moments(double[][] x, int n, double[] weights, double[][] shares, double[] origin, double[][] sums) {
        sharedMoments
                .charge(n, shares.length * origin.length * (origin.length + 3.0) / 5)
                .moments(x, n, weights, shares, origin, sums);
    }

    @Override
    public void softmax(double[][] terms, int n, double[] logSum) {
        softmax.charge(n, terms.length * 8).softmax(terms, n, logSum);
    }

    @Override
    public void logOnePlus(double[] a, int n, double scale, double factor, double offset, double[] out) {
        logOnePlus.charge(n, 10).logOnePlus(a, n, scale, factor, offset, out);
    }

    @Override
    public void exp(double[] a, int n, double[] out) {
        exp.charge(n, 8).exp(a, n, out);
    }

    @Override
    public void log(double[] a, int n, double[] out) {
        log.charge(n, 10).log(a, n, out);
    }

    @Override
    public void normalQuantiles(double[] p, int n) {
        normalQuantiles.charge(n, 12).normalQuantiles(p, n);
    }

    /** The version in use for one operation, and the time that the scalar version has taken. */
    private static final class Tier implements Runnable {
        private final Operation operation;
        private final AtomicLong spent = new AtomicLong();
        private volatile Kernels kernels = ScalarKernels.INSTANCE;

        Tier(Operation operation) {
            this.operation = operation;
        }

        /** The time is an estimate for compiled scalar code. A clock would also count a cold or busy JVM. */
        Kernels charge(int points, double nanosEach) {
            if (spent.get() < WORTHWHILE_NANOS) {
                long nanos = (long) (points * nanosEach);
                long before = spent.getAndAdd(nanos);
                if (before < WORTHWHILE_NANOS && before + nanos >= WORTHWHILE_NANOS) {
                    Thread thread = new Thread(this, "warpbridge-warm-up");
                    thread.setDaemon(true);
                    thread.start();
                }
            }
            return kernels;
        }

        @Override
        public void run() {
            Kernels vector = WarmUp.vectorKernels();
            try {
                if (WarmUp.compile(operation, vector)) {
                    kernels = vector;
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
