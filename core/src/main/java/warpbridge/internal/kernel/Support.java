package warpbridge.internal.kernel;

import warpbridge.internal.kernel.Scratch.Use;

/** The points that carry weight. In a mixture most points have none in most components, and need no moments. */
record Support(double[][] x, int n, double[] weights) {
    /** Copies the weighted points together if they are at most {@code share} of all. */
    static Support of(double[][] x, int n, double[] weights, int dimension, double share) {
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

    /** For full moments, whose cost grows with the square of the dimension and that of copying only linearly. */
    static Support of(double[][] x, int n, double[] weights, int dimension) {
        return dimension < 4
                ? new Support(x, n, weights)
                : of(x, n, weights, dimension, dimension / (dimension + 12.0));
    }

    private static void gather(double[] from, int[] kept, int count, double[] to) {
        for (int i = 0; i < count; i++) {
            to[i] = from[kept[i]];
        }
    }
}
