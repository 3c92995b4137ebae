package warpbridge.internal.diagnose;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.target.Target;
import warpbridge.run.InputException;

/** Refuses parameters that have no density: constant ones, discrete ones, and functions of the others. */
public final class Degeneracy {
    private static final int MOST_DRAWS = 2000;
    /** A parameter with no more distinct values than this, each often repeated, is taken to be discrete. */
    private static final int MOST_LEVELS = 12;
    /** Products of pairs are tried up to this dimension. */
    private static final int PRODUCTS_UP_TO = 24;

    private Degeneracy() {}

    public static void refuse(Points sample, Target target) {
        Points points = sample.thinned(Math.max(MOST_DRAWS, 4L * sample.dimension()));
        double[][] free = points.x();
        List<String> names = target.coordinates();
        int[] distinct = Arrays.stream(free)
                .mapToInt(row -> WeightedQuantiles.of(row).distinct())
                .toArray();
        int most = Arrays.stream(distinct).max().orElseThrow();
        List<String> columns = Variable.columnNames(target.variables());
        double[][] all = target.toNatural(free);
        double[][] natural = new double[free.length][];
        Arrays.setAll(natural, j -> columns.contains(names.get(j)) ? all[columns.indexOf(names.get(j))] : free[j]);
        for (int j = 0; j < free.length; j++) {
            refuseFewValues(names.get(j), natural[j], distinct[j], most);
        }
        if (most < Math.min(2 * free.length + 20, points.size() / 4 + 20)) {
            throw new InputException(
                    "--draws",
                    "too few distinct draws: " + most + ", for " + free.length + " free coordinates",
                    "Tune the sampler so that it moves, or run it for longer.");
        }
        DeterministicRelations.refuse(natural, free, names, free.length <= PRODUCTS_UP_TO ? most : 0);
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
        boolean whole = Arrays.stream(values)
                .allMatch(v -> Math.abs(v - Math.rint(v)) <= 1e-9 * Math.min(1e3, Math.max(1, Math.abs(v))));
        boolean repeats = distinct < most / 2 || distinct < values.length / 20;
        if (whole
                        && (repeats
                                || Math.abs(WeightedQuantiles.of(values).median()) < 1e4
                                        && WeightedQuantiles.of(values).spread() < 1e4)
                || distinct <= MOST_LEVELS && distinct < values.length / 8) {
            throw new InputException(
                    place,
                    "it is discrete: it takes " + distinct + (whole ? " whole-number" : "") + " values in "
                            + values.length + " draws",
                    "Sum it out of the density, and declare only the continuous parameters. If its digits were lost in the file, save the draws with more.");
        }
    }
}
