package warpbridge.internal.kernel;

import warpbridge.internal.kernel.Scratch.Use;

/** The points that carry weight. In a mixture most points have none in most components, and need no moments. */
record Support(double[][] x, int n, double[] weights) {
    /** With fewer, looking at the weights costs as much as the moments. */
    private static final int FEWEST_DIMENSIONS = 5;

    /** Full moments cost the square of the dimension, so the higher it is, the sooner copying pays. */
    static Support forFull(double[][] x, int n, double[] weights, int dimension) {
        return of(x, n, weights, dimension, dimension / (dimension + 12.0));
    }

    static Support forDiagonal(double[][] x, int n, double[] weights, int dimension) {
        return of(x, n, weights, dimension, 0.2);
    }

    /** Copies the weighted points together if they are at most {@code share} of all. */
    private static Support of(double[][] x, int n, double[] weights, int dimension, double share) {
        if (dimension < FEWEST_DIMENSIONS) {
            return new Support(x, n, weights);
        }
        Scratch scratch = Scratch.get();
        int[] kept = scratch.indices(n);
        int count = 0;
        int limit = (int) (share * n);
        for (int i = 0; i < n; i++) {
            kept[count] = i;
            long size = Double.doubleToRawLongBits(weights[i]) & Long.MAX_VALUE;
            count += (int) (-size >>> 63);
            if (count > limit) {
                return new Support(x, n, weights);
            }
        }
        double[][] gathered = scratch.rows(Use.GATHERED, dimension + 1, n);
        for (int j = 0; j <= dimension; j++) {
            gather(j < dimension ? x[j] : weights, kept, count, gathered[j]);
        }
        return new Support(gathered, count, gathered[dimension]);
    }

    private static void gather(double[] from, int[] kept, int count, double[] to) {
        for (int i = 0; i < count; i++) {
            to[i] = from[kept[i]];
        }
    }
}
