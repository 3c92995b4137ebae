package warpbridge.job.stan;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Collections;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.integration.IterativeLegendreGaussIntegrator;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.CauchyDistribution;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.GumbelDistribution;
import org.apache.commons.math3.distribution.LaplaceDistribution;
import org.apache.commons.math3.distribution.LogNormalDistribution;
import org.apache.commons.math3.distribution.LogisticDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.ParetoDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.distribution.WeibullDistribution;
import org.junit.jupiter.api.Test;

class DistributionTest {
    /** The mass between two points is the integral of the density. */
    private static void check(String name, UnivariateFunction density, double... arguments) {
        Distribution family = Distribution.named(name);
        assertEquals(
                new IterativeLegendreGaussIntegrator(8, 1e-10, 1e-12).integrate(100_000, density, 0.3, 0.9),
                family.cumulative(0.9, arguments) - family.cumulative(0.3, arguments),
                1e-8,
                name);
        assertEquals(1, family.cumulative(1e100, arguments), 1e-9, name);
    }

    /** The densities are Commons Math's, or follow from them by a change of variable. */
    @Test
    void cumulativeFunctionsAreTheIntegralsOfDensities() {
        check("normal", new NormalDistribution(0.5, 2)::density, 0.5, 2);
        check("std_normal", new NormalDistribution()::density);
        check("cauchy", new CauchyDistribution(0.5, 2)::density, 0.5, 2);
        check("logistic", new LogisticDistribution(0.5, 2)::density, 0.5, 2);
        check("double_exponential", new LaplaceDistribution(0.6, 2)::density, 0.6, 2);
        check("student_t", x -> new TDistribution(3).density((x - 0.5) / 2) / 2, 3, 0.5, 2);
        check("gumbel", new GumbelDistribution(0.5, 2)::density, 0.5, 2);
        check("exponential", new GammaDistribution(1, 0.5)::density, 2);
        check("lognormal", new LogNormalDistribution(0.5, 2)::density, 0.5, 2);
        check("gamma", new GammaDistribution(3, 0.5)::density, 3, 2);
        check("inv_gamma", x -> new GammaDistribution(3, 0.5).density(1 / x) / (x * x), 3, 2);
        check("chi_square", new ChiSquaredDistribution(3)::density, 3);
        check("inv_chi_square", x -> new ChiSquaredDistribution(3).density(1 / x) / (x * x), 3);
        check("scaled_inv_chi_square", x -> new ChiSquaredDistribution(3).density(12 / x) * 12 / (x * x), 3, 2);
        check("weibull", new WeibullDistribution(3, 2)::density, 3, 2);
        check("frechet", x -> new WeibullDistribution(3, 2).density(1 / x) / (x * x), 3, 0.5);
        check("rayleigh", new WeibullDistribution(2, 2 * Math.sqrt(2))::density, 2);
        check("loglogistic", x -> new LogisticDistribution(Math.log(2), 1 / 3.0).density(Math.log(x)) / x, 2, 3);
        check("beta", new BetaDistribution(3, 2)::density, 3, 2);
        check("beta_proportion", new BetaDistribution(3, 2)::density, 0.6, 5);
        check("pareto", new ParetoDistribution(0.2, 3)::density, 0.2, 3);
        check("pareto_type_2", x -> new ParetoDistribution(2, 3).density(x + 1.9), 0.1, 2, 3);
        check("uniform", x -> 0.25, -1, 3);
    }

    @Test
    void probabilitiesOfAnOrderMatchClosedForms() {
        DoubleUnaryOperator cauchy = new CauchyDistribution(0, 1e-8)::cumulativeProbability;
        assertEquals(-Math.log(120 * 32), OrderProbability.log(Collections.nCopies(5, cauchy), 0), 1e-3);
        // The difference of two normal variables is normal.
        NormalDistribution normal = new NormalDistribution();
        assertEquals(
                Math.log(normal.cumulativeProbability(-1 / Math.sqrt(5))),
                OrderProbability.log(
                        List.of(x -> normal.cumulativeProbability(x - 1), x -> normal.cumulativeProbability(x / 2)),
                        Double.NEGATIVE_INFINITY),
                1e-4);
    }
}
