package warpbridge.internal.proposal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;

/** The values of terms at some points. Each is kept, since the coordinates of one group share their terms. One thread uses it. */
public final class TermValues {
    /** Numbers that are kept at most, which is 32 MB. */
    private static final int MOST_VALUES = 1 << 22;

    private final double[][] u;
    private final int count;
    private final Map<Term, double[]> known = new HashMap<>();

    private final Map<Factor, double[]> slopes = new HashMap<>();

    /** @param u standardised coordinates, as {@code [coordinate][point]}. A row may be filled in later, before its first use */
    public TermValues(double[][] u, int count) {
        this.u = u;
        this.count = count;
    }

    public int count() {
        return count;
    }

    public double[] coordinate(int j) {
        return u[j];
    }

    /** Nobody changes the array. */
    public double[] of(Term term) {
        double[] values = known.get(term);
        if (values == null) {
            values = compute(term);
            if ((long) known.size() * count > MOST_VALUES) {
                known.clear();
                slopes.clear();
            }
            known.put(term, values);
        }
        return values;
    }

    private double[] compute(Term term) {
        if (term.degree() == 0) {
            return Points.filled(count, 1);
        }
        Factor first = term.factors().get(0);
        return term.degree() == 1
                ? first.at(u[first.coordinate()])
                : product(of(new Term(List.of(first))), of(term.without(0)));
    }

    private double[] slope(Factor factor) {
        double[] values = factor.at(u[factor.coordinate()]);
        return Tabulate.doubles(count, i -> factor.slope(u[factor.coordinate()][i], values[i]));
    }

    public static double[] product(double[] left, double[] right) {
        double[] out = new double[left.length];
        for (int i = 0; i < out.length; i++) {
            out[i] = left[i] * right[i];
        }
        return out;
    }

    /** Adds {@code multiple * weights * d term / du} to the row of {@code gradient} for each coordinate u in the term. */
    void addGradient(Term term, double multiple, double[] weights, IntFunction<double[]> gradient) {
        for (int place = 0; place < term.degree(); place++) {
            Factor factor = term.factors().get(place);
            double[] rest = of(term.without(place));
            double[] slope = slopes.computeIfAbsent(factor, this::slope);
            double[] sum = gradient.apply(factor.coordinate());
            for (int i = 0; i < count; i++) {
                sum[i] += multiple * weights[i] * rest[i] * slope[i];
            }
        }
    }
}
