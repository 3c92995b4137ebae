package warpbridge.internal.target;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Points;

/**
 * A density with one free coordinate held at a value, as a density of the others. Its constant over that of the whole is the
 * marginal density of that coordinate there. Its draws are in its own free coordinates.
 */
public record SlicedTarget(Target whole, int held, double value) implements DerivedTarget {
    @Override
    public Target on(Target other) {
        return new SlicedTarget(other, held, value);
    }

    @Override
    public Evaluations evaluate(double[][] free, boolean withGradient) {
        Evaluations found = whole.evaluate(completed(free), withGradient);
        return new Evaluations(
                found.logDensity(), others(List.of(found.gradient())).toArray(double[][]::new), found.faults());
    }

    @Override
    public List<String> coordinates() {
        return others(whole.coordinates());
    }

    @Override
    public FreePoints toFree(Block block) {
        return new FreePoints(block.columns(), 0);
    }

    /** A point that is off the slice counts as moved. */
    @Override
    public FreePoints fromNatural(Block block) {
        double[][] free = whole.fromNatural(block).points();
        int off =
                Points.where(block.size(), i -> Math.abs(free[held][i] - value) > 1e-9 * (1 + Math.abs(value))).length;
        return new FreePoints(others(List.of(free)).toArray(double[][]::new), off);
    }

    @Override
    public double[][] toNatural(double[][] free) {
        return whole.toNatural(completed(free));
    }

    @Override
    public double[] logJacobian(double[][] free) {
        return whole.logJacobian(completed(free));
    }

    private double[][] completed(double[][] free) {
        List<double[]> rows = new ArrayList<>(List.of(free));
        rows.add(held, Points.filled(free[0].length, value));
        return rows.toArray(double[][]::new);
    }

    private <T> List<T> others(List<T> all) {
        return IntStream.range(0, all.size())
                .filter(j -> j != held)
                .mapToObj(all::get)
                .toList();
    }
}
