package warpbridge.internal.prior;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import warpbridge.internal.math.Tabulate;

/**
 * The integral of a density along one coordinate, with the others at the anchor.
 *
 * @param log infinite if the density is improper along it
 * @param centre and {@code width} say roughly where its mass lies
 * @param meetsWall whether the density drops to zero from a height that matters
 */
record LineIntegral(double log, double centre, double width, boolean meetsWall) {
    /** Where a normal is verified, in its deviations. */
    private static final double[] CHECKS = {-5, -1, 2, 5};

    /** For each of these coordinates, its integral if log q is a quadratic along it. That takes six evaluations. */
    static Map<Integer, LineIntegral> normals(LocalProbe probe, int[] coordinates, double[] steps) {
        double base = probe.atAnchor();
        double[] near = probe.at(Tabulate.list(
                2 * coordinates.length,
                k -> point -> point[coordinates[k / 2]] += (k % 2 * 2 - 1) * steps[coordinates[k / 2]]));
        Map<Integer, LineIntegral> guesses = new TreeMap<>();
        for (int k = 0; k < coordinates.length; k++) {
            int j = coordinates[k];
            double[] x = {probe.anchor()[j] - steps[j], probe.anchor()[j], probe.anchor()[j] + steps[j]};
            LineIntegral guess = through(x, new double[] {near[2 * k], base, near[2 * k + 1]});
            if (Double.isFinite(guess.log) && guess.width < 1e5 * steps[j]) {
                guesses.put(j, guess);
            }
        }
        List<Integer> hopeful = List.copyOf(guesses.keySet());
        IntFunction<double[]> places = k -> Tabulate.doubles(
                CHECKS, z -> guesses.get(hopeful.get(k)).centre + z * guesses.get(hopeful.get(k)).width);
        double[] far = probe.at(Tabulate.list(
                4 * hopeful.size(), i -> LocalProbe.setting(hopeful.get(i / 4), places.apply(i / 4)[i % 4])));
        Map<Integer, LineIntegral> normals = new TreeMap<>();
        for (int k = 0; k < hopeful.size(); k++) {
            double[] x = places.apply(k);
            LineIntegral left = through(x, Arrays.copyOfRange(far, 4 * k, 4 * k + 3));
            LineIntegral right = through(Arrays.copyOfRange(x, 1, 4), Arrays.copyOfRange(far, 4 * k + 1, 4 * k + 4));
            if (Math.abs(left.log - right.log) + Math.abs(Math.log(left.width / right.width)) < 1e-7
                    && Math.abs(Math.log(left.width / guesses.get(hopeful.get(k)).width)) < 0.01) {
                normals.put(hopeful.get(k), left);
            }
        }
        return normals;
    }

    /** The normal whose logarithm passes through three points. */
    private static LineIntegral through(double[] x, double[] f) {
        double slope = (f[1] - f[0]) / (x[1] - x[0]);
        double precision = -2 * ((f[2] - f[1]) / (x[2] - x[1]) - slope) / (x[2] - x[0]);
        double centre = (x[0] + x[1]) / 2 + slope / precision;
        double peak = f[1] + precision * Math.pow(x[1] - centre, 2) / 2;
        return new LineIntegral(peak + Math.log(2 * Math.PI / precision) / 2, centre, 1 / Math.sqrt(precision), false);
    }
}
