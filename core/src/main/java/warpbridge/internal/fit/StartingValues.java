package warpbridge.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import smile.clustering.PartitionClustering;
import smile.math.MathEx;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Scale;

/** Mixtures for EM to start from. */
final class StartingValues {
    /** Draws among which starting centres are chosen. It bounds the time. */
    private static final int SEEDING_POINTS = 1500;

    private StartingValues() {}

    /** One component at the medians. */
    static Mixture single(Points points, MaximisationStep step, BaseDensity base) {
        double[] centre = new double[points.dimension()];
        Arrays.setAll(centre, j -> new WeightedQuantiles(points.x()[j], points.weights()).median());
        return equalParts(List.of(centre), step, 0.55, base);
    }

    /** Section 4.1, first way: K of the draws, taken at random. */
    static Mixture atRandom(Points points, MaximisationStep step, BaseDensity base, int size, long key) {
        List<Integer> rows =
                new ArrayList<>(IntStream.range(0, points.size()).boxed().toList());
        Collections.shuffle(rows, new Random(key));
        return equalParts(Tabulate.list(rows.subList(0, size), i -> Points.point(points.x(), i)), step, 1.5, base);
    }

    /** Section 4.1, second way: one draw from each of K equal shares of the central 95% of the widest coordinate. */
    static Mixture alongWidest(Points points, MaximisationStep step, BaseDensity base, int size, long key) {
        double[] widest = Arrays.stream(points.x())
                .max(Comparator.comparingDouble(StatUtils::variance))
                .orElseThrow();
        List<Integer> order = IntStream.range(0, points.size())
                .boxed()
                .sorted(Comparator.comparingDouble(i -> widest[i]))
                .toList();
        List<double[]> centres = IntStream.range(0, size)
                .mapToObj(k ->
                        order.get((int) (points.size() * (0.025 + 0.95 * (k + RandomKeys.uniform(key, k)) / size))))
                .map(i -> Points.point(points.x(), i))
                .toList();
        return equalParts(centres, step, 1.5, base);
    }

    /** k-means++ on distances capped at their 90th percentile, without which heavy tails take all the seeds. */
    static Mixture spreadOut(Points points, MaximisationStep step, BaseDensity base, int size, long key) {
        Points some = points.thinned(Math.max(SEEDING_POINTS, size));
        double[][] rows = new double[some.size()][];
        Arrays.setAll(rows, i -> Points.point(some.x(), i));
        double[] pairs = new double[rows.length];
        Arrays.setAll(pairs, i -> square(rows[i], rows[(int) (RandomKeys.uniform(key, i) * rows.length)], step));
        double cap = WeightedQuantiles.of(pairs).quantile(0.9);
        double[][] seeds = new double[size][];
        double[] squares;
        // Smile draws from a generator of the thread's own, but keeps its seeds in a set that threads share.
        synchronized (StartingValues.class) {
            MathEx.setSeed(key >>> 34);
            squares = PartitionClustering.seed(
                    rows, seeds, new int[rows.length], (a, b) -> Math.min(cap, square(a, b, step)));
        }
        return equalParts(
                List.of(seeds),
                step,
                Math.max(1e-12, WeightedQuantiles.of(squares).median() / 2 / points.dimension()),
                base);
    }

    /**
     * A fitted mixture grown to more components, by halving those that fit worst along their longest axis.
     *
     * @param misfits for each component, how much a second one there might gain
     */
    static Mixture grown(Mixture mixture, double[] misfits, MaximisationStep step, int size, long key) {
        List<Component> components = new ArrayList<>(mixture.components());
        List<Double> needs = new ArrayList<>(Arrays.stream(misfits).boxed().toList());
        while (components.size() < size) {
            int worst = needs.indexOf(Collections.max(needs));
            Component parent = components.get(worst);
            double[] axis = longAxis(parent.scale().factor(), step.spreads(), RandomKeys.at(key, components.size()));
            components.set(worst, half(parent, axis, -0.7));
            components.add(half(parent, axis, 0.7));
            needs.set(worst, needs.get(worst) / 8);
            needs.add(needs.get(worst));
        }
        return new Mixture(mixture.base(), components);
    }

    /** One standard deviation along the longest axis in units of the spreads, by power iteration. */
    private static double[] longAxis(double[][] factor, double[] spreads, long key) {
        double[] z = new double[spreads.length];
        Arrays.setAll(z, j -> RandomKeys.uniform(key, j) - 0.5);
        for (int iteration = 0; iteration < 6; iteration++) {
            double[] x = LowerTriangular.times(factor, z);
            double[] back = new double[z.length];
            for (int j = 0; j < z.length; j++) {
                LowerTriangular.addScaled(factor[j], x[j] / spreads[j] / spreads[j], back);
            }
            double length = Math.sqrt(LowerTriangular.dot(back, back, back.length));
            Arrays.setAll(z, j -> back[j] / length);
        }
        return LowerTriangular.times(factor, z);
    }

    private static Component half(Component parent, double[] axis, double step) {
        double[] centre = parent.centre().clone();
        LowerTriangular.addScaled(axis, step, centre);
        return new Component(parent.weight() / 2, centre, parent.scale());
    }

    private static Mixture equalParts(
            List<double[]> centres, MaximisationStep step, double variance, BaseDensity base) {
        Scale scale = Scale.diagonal(
                Arrays.stream(step.spreads()).map(s -> s * Math.sqrt(variance)).toArray());
        return new Mixture(
                base,
                centres.stream().map(centre -> new Component(1, centre, scale)).toList());
    }

    private static double square(double[] a, double[] b, MaximisationStep step) {
        double sum = 0;
        for (int j = 0; j < a.length; j++) {
            double difference = (a[j] - b[j]) / step.spreads()[j];
            sum += difference * difference;
        }
        return sum;
    }
}
