package warpbridge.internal.diagnose;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.target.Coordinates;
import warpbridge.run.InputException;

/** Refuses parameters that have no density: constant ones, discrete ones, and functions of the others. */
public final class Degeneracy {
    /** The draws that are examined: as many as make this many numbers, within these limits. */
    private static final int MOST_VALUES = 1_000_000;

    private static final int FEWEST_DRAWS = 400;
    private static final int MOST_DRAWS = 2000;
    /** A parameter with no more distinct values than this, each often repeated, is taken to be discrete. */
    private static final int MOST_LEVELS = 12;

    private Degeneracy() {}

    public static void refuse(Points sample, Coordinates target) {
        Points points = sample.thinned(Math.max(FEWEST_DRAWS, Math.min(MOST_DRAWS, MOST_VALUES / sample.dimension())));
        double[][] free = points.x();
        List<String> names = target.coordinates();
        int[] distinct = Arrays.stream(free)
                .mapToInt(row -> WeightedQuantiles.of(row).distinct())
                .toArray();
        int most = Arrays.stream(distinct).max().orElseThrow();
        List<String> columns = Variable.columnNames(target.variables());
        double[][] all = target.toNatural(free);
        Map<String, double[]> byName = new HashMap<>();
        IntStream.range(0, all.length).forEach(c -> byName.put(columns.get(c), all[c]));
        double[][] natural = new double[free.length][];
        Arrays.setAll(natural, j -> byName.getOrDefault(names.get(j), free[j]));
        for (int j = 0; j < free.length; j++) {
            refuseFewValues(names.get(j), natural[j], distinct[j], most);
        }
        if (most < Math.min(2 * free.length + 20, points.size() / 4 + 20)) {
            throw new InputException(
                    "--draws",
                    "too few distinct draws: " + most + ", for " + free.length + " free coordinates",
                    "Tune the sampler so that it moves, or run it for longer.");
        }
        DeterministicRelations.refuse(natural, free, names, most);
    }

    private static void refuseFewValues(String name, double[] values, int distinct, int most) {
        String place = "parameter " + name;
        if (distinct == 1) {
            throw new InputException(
                    place,
                    "it is constant: every draw is "
                            + BigDecimal.valueOf(values[0])
                                    .round(new MathContext(8))
                                    .stripTrailingZeros()
                                    .toPlainString(),
                    "Make it data, not a parameter. If its digits were lost in the file, save the draws with more.");
        }
        double[] sorted = Arrays.stream(values).sorted().toArray();
        double largest = Math.max(-sorted[0], sorted[sorted.length - 1]);
        // Tiny values are all near the whole number zero, and huge ones are all whole, but not one apart.
        boolean whole = largest > 0.5
                && Arrays.stream(values)
                        .allMatch(v -> Math.abs(v - Math.rint(v)) <= 1e-9 * Math.min(1e3, Math.max(1, Math.abs(v))));
        boolean counts = (distinct < most / 2 || distinct < values.length / 20)
                && IntStream.range(1, sorted.length).anyMatch(i -> Math.rint(sorted[i] - sorted[i - 1]) == 1);
        WeightedQuantiles quantiles = WeightedQuantiles.of(values);
        if (whole && (counts || Math.abs(quantiles.median()) < 1e4 && quantiles.spread() < 1e4)
                || distinct <= MOST_LEVELS && distinct < values.length / 8) {
            throw new InputException(
                    place,
                    "it is discrete: it takes " + distinct + (whole ? " whole-number" : "") + " values in "
                            + values.length + " draws",
                    "Sum it out of the density, and declare only the continuous parameters. If its digits were lost in the file, save the draws with more.");
        }
    }
}
