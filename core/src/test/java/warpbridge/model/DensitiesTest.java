package warpbridge.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static warpbridge.model.Densities.bernoulli;
import static warpbridge.model.Densities.bernoulliLogit;
import static warpbridge.model.Densities.bernoulliProbit;
import static warpbridge.model.Densities.beta;
import static warpbridge.model.Densities.binomial;
import static warpbridge.model.Densities.binomialLogit;
import static warpbridge.model.Densities.cauchy;
import static warpbridge.model.Densities.dirichlet;
import static warpbridge.model.Densities.exponential;
import static warpbridge.model.Densities.gamma;
import static warpbridge.model.Densities.halfCauchy;
import static warpbridge.model.Densities.halfNormal;
import static warpbridge.model.Densities.inverseGamma;
import static warpbridge.model.Densities.inverseWishart;
import static warpbridge.model.Densities.laplace;
import static warpbridge.model.Densities.lkjCorr;
import static warpbridge.model.Densities.logNormal;
import static warpbridge.model.Densities.logistic;
import static warpbridge.model.Densities.multiNormal;
import static warpbridge.model.Densities.negativeBinomial;
import static warpbridge.model.Densities.normal;
import static warpbridge.model.Densities.poisson;
import static warpbridge.model.Densities.poissonLog;
import static warpbridge.model.Densities.studentT;
import static warpbridge.model.Densities.uniform;
import static warpbridge.model.Densities.vonMises;
import static warpbridge.model.Densities.weibull;
import static warpbridge.model.Densities.wishart;

import java.util.SplittableRandom;
import org.apache.commons.math3.special.Erf;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DensitiesTest {
    private static final double[] SIMPLEX = {0.2, 0.3, 0.5};
    private static final double[] ALPHA = {2, 0.5, 4};
    private static final double[][] SCALE = {{2, 0.3, 0.1}, {0.3, 1, -0.2}, {0.1, -0.2, 1.5}};
    private static final double[][] MATRIX = {{3, 1, 0}, {1, 4, 0.5}, {0, 0.5, 2}};

    @Test
    void continuousDensitiesMatchScipy() {
        close(-1.7633357137646182, normal(1.3, 0.2, 2));
        close(-1.7633357137646182 * 2, normal(new double[] {1.3, -0.9}, 0.2, 2));
        close(-1.7633357137646182 * 2, normal(new double[] {1.3, 0}, new double[] {0.2, 1.1}, 2));
        close(-1.1301885332046728, halfNormal(1.3, 2));
        close(-1.8749361409174303, logNormal(1.3, 0.2, 2));
        close(-2.1021625610547305, cauchy(1.3, 0.2, 2));
        close(-1.497145772867749, halfCauchy(1.3, 2));
        close(-1.8691362692953186, studentT(1.3, 3.5, 0.2, 2));
        close(-1.9362943611198906, laplace(1.3, 0.2, 2));
        close(-2.1541321434866205, logistic(1.3, 0.2, 2));
        close(-1.9068528194400547, exponential(1.3, 2));
        close(-0.7190478092185383, gamma(1.3, 3.5, 2));
        close(-1.494059198952514, inverseGamma(1.3, 3.5, 2));
        close(-0.7387512557083618, weibull(1.3, 3.5, 2));
        close(-0.6097665894819309, beta(0.3, 3.5, 2));
        close(-1.754678365041147, vonMises(1.3, 0.2, 2));
        close(0.7567707667946784, vonMises(0.3, 0.2, 45));
    }

    @Test
    void multivariateDensitiesMatchScipy() {
        close(0.2115445957534181, dirichlet(SIMPLEX, ALPHA));
        close(1.280933845462064, dirichlet(SIMPLEX, 2));
        close(-8.05959952975078, multiNormal(SIMPLEX, ALPHA, SCALE));
        close(-12.009766014990111, wishart(MATRIX, 5.5, SCALE));
        close(-20.55642064702797, inverseWishart(MATRIX, 5.5, SCALE));
        // The 3 x 3 correlation matrices have volume pi^2 / 2.
        close(-Math.log(Math.PI * Math.PI / 2), lkjCorr(new double[][] {{1, 0.2, 0}, {0.2, 1, 0}, {0, 0, 1}}, 1));
    }

    @Test
    void probabilitiesMatchScipy() {
        double logit = Math.log(0.3 / 0.7);
        close(-1.321151277766889, binomial(3, 10, 0.3));
        close(-1.321151277766889, binomialLogit(3, 10, logit));
        close(Math.log(0.7), bernoulli(0, 0.3));
        close(Math.log(0.3), bernoulliLogit(1, logit));
        close(-7.6346161480711272, bernoulliProbit(0, 3.3));
        close(-2.304666675825582, poisson(3, 1.3));
        close(-2.304666675825582, poissonLog(3, Math.log(1.3)));
        close(-2.3833146160222674, negativeBinomial(3, 1.3, 2.5));
        assertThrows(IllegalArgumentException.class, () -> bernoulliLogit(2, 0));
    }

    @Test
    void aVariateOutsideItsSupportHasDensityZero() {
        for (double value : new double[] {
            halfNormal(-1, 1), gamma(-1, 2, 2), beta(2, 1, 1), uniform(3, 0, 2), binomial(4, 3, 0.5), poisson(-1, 1)
        }) {
            assertEquals(Double.NEGATIVE_INFINITY, value);
        }
    }

    /** Expected values are R's pnorm(x, log = TRUE). */
    @ParameterizedTest
    @CsvSource({
        "-1000, -500007.82669481216",
        "-40, -804.6084420137538",
        "-8.01, -35.094700125340921",
        "-7.97, -34.770239655499068",
        "-3.3, -7.6346161480711272",
        "-1.51, -2.725373708995507",
        "-0.03, -0.71737117346860468",
        "0, -0.69314718055994529",
        "0.47, -0.38445366581530926",
        "1.49, -0.070542769780519904",
        "4.2, -1.3345838071207067e-05",
        "7.9, -1.3945171466592653e-15",
        "9, -1.1285884059538408e-19"
    })
    void logPhiMatchesR(double x, double expected) {
        assertEquals(expected, Functions.logPhi(x), Math.abs(expected) * (x > 2 ? 1e-9 : 1e-13));
    }

    /** Expected values are R's pt(t, nu, log = TRUE). */
    @ParameterizedTest
    @CsvSource({
        "-1e+200, 3, -1381.4533323573828",
        "-400, 11, -54.858617484943451",
        "-3.7, 14, -6.7349283920830443",
        "-1.2, 1, -1.5089499712031191",
        "0, 4, -0.69314718055994529",
        "0.3, 2.5, -0.50033284228952857",
        "1.9, 12, -0.041720461750139909",
        "30, 0.5, -0.060330684103539159",
        "-50, 1e+06, -1253.2702122421226",
        "-1.8, 10000, -3.3257546330639092"
    })
    void studentCdfMatchesR(double t, double nu, double expected) {
        assertEquals(expected, StudentT.of(nu).logCdf(t), Math.abs(expected) * 1e-11);
    }

    @Test
    void tablesAgreeWithTheFunctionsThatTheyReplace() {
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 5000; i++) {
            double x = random.nextDouble(-45, 45);
            double softplus = Math.log1p(Math.exp(x));
            assertEquals(softplus, Functions.log1pExp(x), 1e-14 * softplus);
            assertEquals(Math.log(0.5 * Erf.erfc(-x / 5 / Math.sqrt(2))), Functions.logPhi(x / 5), 1e-13);
        }
        assertEquals(Double.NEGATIVE_INFINITY, Functions.logPhi(Double.NEGATIVE_INFINITY));
        assertEquals(0, Functions.logPhi(Double.POSITIVE_INFINITY), 0);
        assertEquals(Double.NEGATIVE_INFINITY, Functions.logSumExp(new double[] {Double.NEGATIVE_INFINITY}));
        assertEquals(Double.NaN, Functions.logSumExp(1, Double.NaN));
    }

    private static void close(double expected, double actual) {
        assertEquals(expected, actual, 1e-12);
    }
}
