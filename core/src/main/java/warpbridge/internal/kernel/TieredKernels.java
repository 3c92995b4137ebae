package warpbridge.internal.kernel;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Starts each kernel as a scalar loop. Once a kernel has taken enough time to repay it, its vector version is warmed
 * up in the background and takes over, so a small run never pays for the Vector API. Both give the same bits.
 */
final class TieredKernels implements Kernels {
    static final Kernels INSTANCE = new TieredKernels();

    /** About what it costs to compile one vector kernel. */
    private static final long WORTHWHILE_NANOS = 500_000_000;

    private final Tier fullDistances = new Tier(Operation.FULL_DISTANCES);
    private final Tier diagonalDistances = new Tier(Operation.DIAGONAL_DISTANCES);
    private final Tier fullMoments = new Tier(Operation.FULL_MOMENTS);
    private final Tier diagonalMoments = new Tier(Operation.DIAGONAL_MOMENTS);
    private final Tier softmax = new Tier(Operation.SOFTMAX);
    private final Tier logOnePlus = new Tier(Operation.LOG_ONE_PLUS);
    private final Tier normalQuantiles = new Tier(Operation.NORMAL_QUANTILES);

    private TieredKernels() {}

    @Override
    public String name() {
        return "vector (" + Machine.LANES * Double.SIZE + " bits)";
    }

    @Override
    public void distances(double[][] x, int n, double[] centre, double[][] whitening, double[] out) {
        long start = fullDistances.start();
        fullDistances.kernels.distances(x, n, centre, whitening, out);
        fullDistances.charge(start);
    }

    @Override
    public void distances(double[][] x, int n, double[] centre, double[] whitening, double[] out) {
        long start = diagonalDistances.start();
        diagonalDistances.kernels.distances(x, n, centre, whitening, out);
        diagonalDistances.charge(start);
    }

    @Override
    public void affine(double[][] z, int n, double[] centre, double[][] factor, double[][] out) {
        ScalarKernels.INSTANCE.affine(z, n, centre, factor, out);
    }

    @Override
    public void moments(double[][] x, int n, double[] weights, double[] centre, double[] first, double[][] second) {
        long start = fullMoments.start();
        fullMoments.kernels.moments(x, n, weights, centre, first, second);
        fullMoments.charge(start);
    }

    @Override
    public void moments(double[][] x, int n, double[] weights, double[] centre, double[] first, double[] second) {
        long start = diagonalMoments.start();
        diagonalMoments.kernels.moments(x, n, weights, centre, first, second);
        diagonalMoments.charge(start);
    }

    @Override
    public void softmax(double[][] terms, int n, double[] logSum) {
        long start = softmax.start();
        softmax.kernels.softmax(terms, n, logSum);
        softmax.charge(start);
    }

    @Override
    public void logOnePlus(double[] a, int n, double scale, double factor, double offset, double[] out) {
        long start = logOnePlus.start();
        logOnePlus.kernels.logOnePlus(a, n, scale, factor, offset, out);
        logOnePlus.charge(start);
    }

    @Override
    public void normalQuantiles(double[] p, int n) {
        long start = normalQuantiles.start();
        normalQuantiles.kernels.normalQuantiles(p, n);
        normalQuantiles.charge(start);
    }

    /** The version in use for one operation, and the time that the scalar version has taken. */
    private static final class Tier implements Runnable {
        private final Operation operation;
        private final AtomicLong spent = new AtomicLong();
        private volatile Kernels kernels = ScalarKernels.INSTANCE;

        Tier(Operation operation) {
            this.operation = operation;
        }

        long start() {
            return spent.get() < WORTHWHILE_NANOS ? System.nanoTime() : 0;
        }

        void charge(long start) {
            if (start == 0) {
                return;
            }
            long nanos = System.nanoTime() - start;
            long before = spent.getAndAdd(nanos);
            if (before < WORTHWHILE_NANOS && before + nanos >= WORTHWHILE_NANOS) {
                Thread thread = new Thread(this, "warpbridge-warm-up");
                thread.setDaemon(true);
                thread.start();
            }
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
