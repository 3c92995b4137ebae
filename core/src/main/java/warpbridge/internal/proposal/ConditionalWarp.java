package warpbridge.internal.proposal;

import java.util.List;
import java.util.Map;

/**
 * A triangular (Knothe-Rosenblatt) map: each coordinate goes to a standard normal through its distribution function given
 * its parents. The parents come from the posterior's own graph, so the cost is linear in the dimension if that is sparse.
 *
 * @param conditionals one for each coordinate, parents first
 */
public record ConditionalWarp(Standardisation standardisation, List<Conditional> conditionals) implements Transport {
    @Override
    public Mapped forward(double[][] x) {
        TermValues point = new TermValues(standardisation.forward(x), x[0].length);
        LogProducts slopes = new LogProducts(point.count());
        double[][] z = new double[x.length][];
        for (Conditional conditional : conditionals) {
            z[conditional.coordinate()] = conditional.toNormal(point, slopes);
        }
        return new Mapped(z, logJacobian(x, slopes));
    }

    @Override
    public Mapped inverse(double[][] z) {
        double[][] u = new double[z.length][];
        TermValues parents = new TermValues(u, z[0].length);
        LogProducts slopes = new LogProducts(parents.count());
        for (Conditional conditional : conditionals) {
            u[conditional.coordinate()] = conditional.fromNormal(z[conditional.coordinate()], parents, slopes);
        }
        double[][] x = standardisation.inverse(u);
        return new Mapped(x, logJacobian(x, slopes));
    }

    @Override
    public boolean followsGradient() {
        return true;
    }

    @Override
    public boolean isRotated() {
        return standardisation.axes() != null;
    }

    /** Where a residual's shape varies with its parents, it leaves out a term that vanishes as the fit becomes exact. */
    @Override
    public double[][] ratioGradient(double[][] z, double[][] x, double[][] byX) {
        TermValues point = new TermValues(standardisation.forward(x), x[0].length);
        double[][] slopes = standardisation.gradient(x, byX);
        double[][] byZ = new double[z.length][];
        for (int place = conditionals.size() - 1; place >= 0; place--) {
            Conditional conditional = conditionals.get(place);
            int j = conditional.coordinate();
            byZ[j] = conditional.ratioSlope(z[j], point, slopes[j]);
            conditional.eliminate(point, slopes[j], parent -> slopes[parent]);
        }
        return byZ;
    }

    private double[] logJacobian(double[][] x, LogProducts slopes) {
        double[] sums = slopes.logarithms();
        standardisation.addLogJacobian(x, sums);
        return sums;
    }

    @Override
    public int size() {
        return conditionals.size();
    }

    @Override
    public Map<String, Object> stored(List<String> coordinates) {
        return Map.of(ConditionalWarpFile.KEY, ConditionalWarpFile.tree(this));
    }

    /** With a standard normal behind it. */
    public Proposal proposal() {
        Component standard = new Component(1, new double[size()], Scale.identity(size()));
        return new Proposal(this, new Mixture(BaseDensity.normal(size()), List.of(standard)));
    }
}
