package warpbridge.internal.prior;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.estimate.BridgedPrior;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.Target;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.LogDensity;
import warpbridge.run.Settings;
import warpbridge.run.Warning;

/** The audit needs draws only as places to start from, so most are given normal noise in the free coordinates. Masses are closed forms. */
class PriorAuditTest {
    private static final double LOG_2 = Math.log(2);

    private static Assessment audit(String parameters, LogDensity prior) {
        Target target = ModelTarget.of(new WithPrior(parameters, prior, p -> 0), Data.empty());
        Random random = new Random(1);
        Points near = Points.of(Tabulate.rows(
                target.dimension(), j -> Tabulate.doubles(400, i -> 0.3 + 0.2 * random.nextGaussian())));
        double[] logQ = target.logDensityOrZero(near.x());
        return new Assessment(
                0,
                ErrorBudget.NONE,
                BridgedPrior.audit(target, near.select(i -> Double.isFinite(logQ[i])), Settings.defaults()));
    }

    private static double each(double[] values, DoubleUnaryOperator density) {
        return Arrays.stream(values).map(density).sum();
    }

    private static Arguments prior(double logMass, String parameters, LogDensity prior) {
        return Arguments.of(parameters, logMass, prior);
    }

    static Stream<Arguments> proper() {
        return Stream.of(
                prior(
                        0,
                        "real m; real<lower=0> s;",
                        p -> Densities.normal(p.real("m"), 0, 1e6) + Densities.gamma(p.real("s"), 0.001, 0.001)),
                prior(-LOG_2, "real<lower=0> s;", p -> Densities.cauchy(p.real("s"), 0, 25)),
                prior(-Math.log(48), "positive_ordered[3] c;", p -> Densities.normal(p.vector("c"), 0, 2)),
                prior(
                        Functions.logPhi(Math.sqrt(0.5)),
                        "ordered[2] c;",
                        p -> Densities.normal(p.vector("c"), new double[] {0, 1}, 1)),
                prior(
                        0,
                        "real<lower=0> a; real<lower=0> b; vector<lower=0>[70] r;",
                        p -> Densities.logNormal(p.real("a"), 0, 1)
                                + Densities.exponential(p.real("b"), 1)
                                + each(p.vector("r"), r -> Densities.gamma(r, p.real("a"), p.real("b")))),
                prior(
                        0,
                        "real<lower=0> a; real<lower=0> b; vector<lower=0, upper=1>[70] r;",
                        p -> Densities.exponential(p.real("a"), 0.1)
                                + Densities.exponential(p.real("b"), 0.1)
                                + each(p.vector("r"), r -> Densities.beta(r, p.real("a"), p.real("b")))),
                prior(
                        0,
                        "real m; real<lower=0> s; vector[40] u;",
                        p -> Densities.normal(p.real("m"), 0, 5)
                                + Densities.halfCauchy(p.real("s"), 5)
                                + each(p.vector("u"), u -> Densities.studentT(u, 4, p.real("m"), p.real("s")))),
                prior(
                        0,
                        "real<lower=0> s; vector<lower=0>[20] a;",
                        p -> Densities.halfCauchy(p.real("s"), 2)
                                + each(p.vector("a"), a -> Densities.logNormal(a, 0, p.real("s")))),
                prior(
                        -LOG_2,
                        "vector[2] x;",
                        p -> p.vector("x")[0] < p.vector("x")[1]
                                ? Densities.stdNormal(p.vector("x"))
                                : Double.NEGATIVE_INFINITY),
                prior(
                        Functions.logPhi(3 / Math.sqrt(3)),
                        "vector[3] x; real<lower=0> s;",
                        p -> StatUtils.sum(p.vector("x")) > -3
                                ? Densities.stdNormal(p.vector("x")) - p.real("s")
                                : Double.NEGATIVE_INFINITY),
                prior(
                        Math.log(50),
                        "vector<lower=0, upper=10>[2] x;",
                        p -> StatUtils.sum(p.vector("x")) > 10 ? 0 : Double.NEGATIVE_INFINITY),
                prior(
                        Math.log(400 - 72),
                        "vector<lower=-10, upper=10>[2] x;",
                        p -> p.vector("x")[0] - p.vector("x")[1] < 8 ? 0 : Double.NEGATIVE_INFINITY),
                prior(
                        30 * Math.log(6),
                        "vector[30] x;",
                        p -> each(p.vector("x"), x -> Math.abs(x) < 3 ? 0 : Double.NEGATIVE_INFINITY)),
                prior(Math.log(5), "real<lower=0, upper=5> s;", p -> 0),
                prior(Functions.logPhi(0.5), "real<lower=0> s;", p -> Densities.normal(p.real("s"), 1, 2)),
                prior(-Math.log(6), "simplex[4] w;", p -> 0),
                prior(0, "cholesky_factor_corr[3] L;", p -> Densities.lkjCorrCholesky(p.matrix("L"), 2)),
                prior(-Math.log(24), "ordered[4] c;", p -> each(p.vector("c"), c -> Densities.studentT(c, 3, 0, 2.5))),
                prior(
                        -Math.log(2 * Math.sqrt(2 * Math.PI)),
                        "sum_to_zero_vector[5] z;",
                        p -> Densities.normal(p.vector("z"), 0, 2)),
                prior(
                        -LOG_2,
                        "real m; real<lower=0> s; vector[50] u;",
                        p -> Densities.normal(p.real("m"), 0, 5)
                                + Densities.cauchy(p.real("s"), 0, 5)
                                + Densities.normal(p.vector("u"), p.real("m"), p.real("s"))),
                prior(
                        -6 * LOG_2,
                        "real<lower=0> s; vector<lower=0>[6] u;",
                        p -> Densities.logNormal(p.real("s"), 0, 1) + Densities.normal(p.vector("u"), 0, p.real("s"))),
                prior(
                        0,
                        "real<lower=0> s; vector[20] u;",
                        p -> Densities.exponential(p.real("s"), 1)
                                + each(p.vector("u"), u -> Densities.studentT(u, 4, 0, p.real("s")))));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("proper")
    void aProperPriorHasItsMassAndNoWarning(String parameters, double logMass, LogDensity prior) {
        Assessment found = audit(parameters, prior);
        assertEquals(List.of(), found.warnings());
        Assessment.Measured mass = found.logPriorMass().orElseThrow();
        assertEquals(logMass, mass.value(), 4 * mass.standardError() + 1e-5);
        assertTrue(mass.standardError() < 0.003, "error " + mass.standardError());
        assertEquals(logMass == 0 ? 0 : 1, found.notes().size());
    }

    static Stream<Arguments> faulty() {
        return Stream.of(
                Arguments.of("improper-prior", "b[2]", "vector[2] b;", (LogDensity)
                        p -> Densities.stdNormal(p.vector("b")[0])),
                Arguments.of("improper-prior", "s", "real<lower=0> s;", (LogDensity) p -> -Math.log(p.real("s"))),
                Arguments.of("improper-prior", "s", "real<lower=0> s; vector[5] u;", (LogDensity)
                        p -> Densities.normal(p.vector("u"), 0, p.real("s"))),
                Arguments.of("improper-prior", "m", "real m; vector[5] u;", (LogDensity)
                        p -> Densities.normal(p.vector("u"), p.real("m"), 1)),
                Arguments.of("improper-prior", "c", "ordered[3] c;", (LogDensity) p -> 0),
                Arguments.of("unnormalised-prior", "s", "real m; real<lower=0> s;", (LogDensity)
                        p -> Densities.normal(p.real("m"), 1, 1) + Densities.normal(p.real("s"), p.real("m"), 1)));
    }

    @ParameterizedTest(name = "{2}")
    @MethodSource("faulty")
    void whatNoConstantMendsIsNamed(String code, String parameter, String parameters, LogDensity prior) {
        List<Warning> warnings = audit(parameters, prior).warnings();
        assertEquals(List.of(code), Tabulate.list(warnings, Warning::code));
        assertTrue(
                warnings.get(0).message().startsWith("The prior of " + parameter),
                warnings.get(0).message());
    }
}
