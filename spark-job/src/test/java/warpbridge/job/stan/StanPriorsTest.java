package warpbridge.job.stan;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import warpbridge.internal.target.declare.Space;
import warpbridge.model.Data;
import warpbridge.run.Warning;

/** Each constant is a closed form: log 2 = 0.6931, log 3! = 1.7918, and so on. */
class StanPriorsTest {
    private static final Data DATA = Data.fromJson(
            "{\"K\": 3, \"N\": 100000, \"none\": 0, \"y\": [1, 2, 5], \"g\": [1, 3, 3], \"prior_only\": 0}");

    private static final String HALF = "real<lower=0> s;";

    private static List<Warning> warnings(String functions, String parameters, String transformed, String model) {
        String text = "functions {" + functions + "}"
                + "data { int K, N, none, prior_only; vector[K] y; array[K] int<lower=1, upper=K> g; }"
                + "transformed data { int Kc = K - 1; real spread = sd(y); }"
                + "parameters {" + parameters + "} transformed parameters {" + transformed + "} model {" + model + "}";
        // A program that cannot be parsed would give no warning, and so pass many of these tests.
        ProgramParser.parse(text);
        return StanPriors.warnings(
                new StanProgram("m.stan", text),
                DATA,
                Space.of(parameters, DATA, "m.stan").variables());
    }

    /** As "name improper", "name ?" or "name constant", to four decimals. */
    private static String summary(List<Warning> warnings) {
        return warnings.stream()
                .map(warning -> warning.code().equals("improper-prior")
                        ? warning.message().replaceFirst("The prior of (.*) is improper.*", "$1 improper")
                        : warning.message()
                                .replaceFirst("The prior of (.*?) does not .* add (-?\\d+\\.\\d{4})\\d* to .*", "$1 $2")
                                .replaceFirst("The prior of (.*?) does not .*", "$1 ?"))
                .collect(Collectors.joining("; "));
    }

    private static void check(String expected, String parameters, String model) {
        assertEquals(expected, summary(warnings("", parameters, "", model)), parameters + " " + model);
    }

    private static void silent(String parameters, String model) {
        check("", parameters, model);
    }

    @Test
    void aParameterWithNoPriorIsNamed() {
        check("m improper; s improper", "real m;" + HALF, "y ~ normal(m, s);");
        check("m improper", "real m; vector[K] t;", "t ~ normal(m, 1); y ~ normal(t[g], 1);");
        check("m improper", "real m;", "for (n in 1:N) { real r = 2 * m; target += normal_lpdf(y[1] | r, 1); }");
        check("m improper", "real m;", "if (none) m ~ normal(0, 1); target += normal_lccdf(y | m, 1);");
        check("x[1] improper", "vector[K] x;", "for (t in 2:K) x[t] ~ normal(x[t - 1], 1);");
        check("x[1] improper", "vector[K] x;", "x[2:] ~ normal(x[:Kc], 1);");
        check("M[1,2], M[2,2] improper", "matrix[2, 2] M;", "to_vector(M)[1:2] ~ std_normal();");
        check("c improper; S improper", "ordered[K] c; cov_matrix[2] S;", "");
    }

    @Test
    void aFlatPriorOnAFiniteRangeLacksItsVolume() {
        check("s -3.2188", "vector<lower=0, upper=5>[2] s;", "");
        check("m -1.3862", "real<lower=min(y), upper=max(y)> m;", "");
        check("w 0.6931", "simplex[K] w;", "");
        check("v -2.5310", "unit_vector[3] v;", "");
        check("R -0.6931; L ?", "corr_matrix[2] R; cholesky_factor_corr[K] L;", "");
        check("b ?", "real<lower=0, upper=1> a; real<lower=0, upper=1 - a> b;", "");
        silent("real<lower=0, upper=1> a; real<lower=0, upper=1 - a> b;", "target += -log1m(a);");
        silent("real<lower=0, upper=1> p; simplex[2] w;", "g[1] ~ binomial(K, p);");
        silent("real<lower=0, upper=5> s;", "target += -log(5);");
    }

    @Test
    void aPriorCutByABoundHasItsConstant() {
        check("s 0.6931", HALF, "s ~ cauchy(0, 5);");
        check("s 0.6931", HALF, "target += student_t_lupdf(s | 3, 0, spread);");
        check("s 0.1727", HALF, "s ~ normal(1, 1);");
        check("s 2.0794", "vector<lower=0>[K] s;", "for (k in 1:K) s[k] ~ std_normal();");
        check("l 2.0794", HALF + "vector<lower=0>[K] l;", "s ~ exponential(1); l ~ cauchy(0, s);");
        check("n 0.1000", "real<lower=1> n;", "n ~ exponential(0.1);");
        check("u 0.6931", "real<lower=0, upper=1> u;", "u ~ uniform(-1, 1);");
        check("s 0.3817", "real<lower=0, upper=1> s;", "s ~ normal(0, 1) T[0, ];");
        check("s ?", "real m;" + HALF, "m ~ std_normal(); s ~ normal(m, 1);");
        check("b ?", "real a; real<lower=a> b;", "a ~ std_normal(); b ~ std_normal();");
    }

    @Test
    void aPriorCutByItsTypeHasItsConstant() {
        check("c 1.7917", "ordered[K] c;", "c ~ normal(0, 10);");
        check("c 1.7917", "real m; ordered[K] c;", "m ~ std_normal(); for (k in 1:K) c[k] ~ normal(m, 1);");
        check("c 3.8712", "positive_ordered[K] c;", "c ~ cauchy(0, 1);");
        check("c 0.2741", "ordered[2] c;", "c ~ normal([0, 1]', 1);");
        check("z 0.9189", "sum_to_zero_vector[K] z;", "z ~ std_normal();");
        check("w ?", "simplex[K] w;", "w ~ beta(2, 2);");
        silent("ordered[2] c;", "c[1] ~ normal(0, 1); c[2] ~ normal(20, 1);");
        silent("ordered[K] c;", "c ~ normal(0, 10); target += lgamma(K + 1);");
        silent("ordered[2] c;", "c[1] ~ std_normal(); c[2] ~ std_normal() T[c[1], ];");
    }

    @Test
    void programsThatNormaliseAreLeftAlone() {
        silent(HALF, "s ~ normal(0, 1) T[0, ];");
        silent(HALF, "s ~ normal(0, 1); target += 0.693;");
        silent(HALF, "target += cauchy_lpdf(s | 0, 5) - log(0.5);");
        silent(HALF, "target += normal_lpdf(s | 1, spread) - normal_lccdf(0 | 1, spread);");
        silent(HALF, "s ~ normal(1, 2); target += -log1m(normal_cdf(0 | 1, 2));");
        silent(HALF, "s ~ normal(1, 1); target += -log(Phi(1));");
        silent(HALF, "s ~ normal(50, 1);");
        silent(HALF, "s ~ gamma(2, spread);");
        silent(HALF + "real<lower=0> t;", "s ~ cauchy(0, 1); t ~ cauchy(0, 1); target += 2 * log2();");
        silent("vector<lower=0>[K] s;", "for (k in 1:K) target += std_normal_lpdf(s[k]) + log(2);");
        silent("real m;" + HALF, "m ~ std_normal(); s ~ normal(m, 1); target += -normal_lccdf(0 | m, 1);");
        silent("real m;" + HALF, "m ~ std_normal(); s ~ normal(m, 1); target += -log(Phi(m));");
        silent(HALF + "real<lower=0, upper=s> u;", "s ~ lognormal(0, 1); u ~ uniform(0, s);");
        silent("simplex[K] w; cholesky_factor_corr[K] L;", "w ~ dirichlet(y); L ~ lkj_corr_cholesky(1);");
    }

    @Test
    void aConstantCountsOnceAndForThePriorBeforeIt() {
        check("t 0.6931", HALF + "real<lower=0> t;", "s ~ cauchy(0, 1); target += log(2); t ~ cauchy(0, 1);");
        List<Warning> tooFew =
                warnings("", "vector<lower=0>[K] s;", "", "target += normal_lpdf(s | 0, 1) - normal_lccdf(0 | 0, 1);");
        assertEquals("s 2.0794", summary(tooFew));
        assertTrue(tooFew.get(0).message().contains("the 0.693147 that the program adds does not match"));
    }

    @Test
    void whatMayBeAPriorInAnotherFormIsLeftAlone() {
        silent("real m;", "target += -0.5 * m^2 - 0.5 * log(2 * pi());");
        silent(HALF, "log(s) ~ std_normal(); target += -log(s);");
        silent(HALF, "target += log_mix(0.5, exponential_lpdf(s | 1), exponential_lpdf(s | 2));");
        silent("vector[K] x;", "for (one in x) one ~ std_normal();");
        silent("vector[K] x;", "int k = 1; while (k <= K) { x[k] ~ std_normal(); k += 1; }");
        silent(
                "vector[K] x;",
                "for (k in 1:K) { if (k == 1) { x[k] ~ std_normal(); continue; } x[k] ~ cauchy(0, 1); }");
        silent("real m;", "if (spread > 1) m ~ normal(0, 1); else m ~ cauchy(0, 1);");
        silent("real a; real b;", "vector[2] v; v[1] = a; v[2] = b; v ~ std_normal();");
        silent("real a; real b;", "tuple(real, real) t = (a, b); [t.1, t.2] ~ std_normal();");
        silent("real a; real b;", "a ~ std_normal(); a ~ normal(b, 1);");
        silent("real m;", "real u = 0, v = 0, w = 0; for (n in 1:N) { w = v; v = u; u = m; } w ~ std_normal();");
    }

    @Test
    void theProgramsOwnFunctionsAreFollowed() {
        String functions = """
                real half_lpdf(real x, data real s) { return normal_lupdf(x | 0, s) + log(2); }
                real whole_lpdf(real x);
                real whole_lpdf(real x) { return std_normal_lpdf(x); }
                void shrink_lp(real x) { if (x > 0) { x ~ std_normal(); return; } x ~ cauchy(0, 1); }
                real part_lpmf(array[] int g, int from, int to, real m) { return poisson_log_lpmf(g | m); }
                real down(real x, int n) { return n == 0 ? x : down(x, n - 1); }
                """;
        String model = "s ~ half(1); t ~ whole(); shrink_lp(a); target += reduce_sum(part_lupmf, g, 1, m);"
                + " down(b, 99) ~ std_normal();";
        assertEquals(
                "m improper; t 0.6931",
                summary(warnings(functions, HALF + "real<lower=0> t; real a; real b; real m;", "", model)));
    }

    /** The shape of brms's programs, whose coefficients are flat unless the user gives them a prior. */
    @Test
    void priorsGatheredInAVariableAreRead() {
        String parameters = "vector[2] b; real Intercept; real<lower=0> sigma; vector<lower=0>[2] sd_1;"
                + " real<lower=-1, upper=1> ar; array[2] vector[K] z_1;";
        String transformed = """
                vector[K] r_1 = sd_1[1] * z_1[1];
                real lprior = 0;
                lprior += normal_lpdf(b[1] | 0, 1);
                lprior += student_t_lpdf(Intercept | 3, 1.5, 2.5);
                lprior += student_t_lpdf(sigma | 3, 1, 2.5) - 1 * student_t_lccdf(0 | 3, 1, 2.5);
                lprior += student_t_lpdf(sd_1 | 3, 0, 2.5) - 2 * student_t_lccdf(0 | 3, 0, 2.5);
                lprior += normal_lpdf(ar | 0, 1) - 1 * log_diff_exp(normal_lcdf(1 | 0, 1), normal_lcdf(-1 | 0, 1));
                """;
        String model = """
                if (!prior_only) {
                  vector[N] mu = rep_vector(0.0, N);
                  mu += Intercept;
                  for (n in 1:N) { mu[n] += r_1[g[n]] * b[2]; }
                  target += normal_id_glm_lpdf(y | y', mu, b, sigma);
                }
                target += lprior;
                target += std_normal_lpdf(z_1[1]);
                target += std_normal_lpdf(z_1[2]);
                """;
        assertEquals("b[2] improper", summary(warnings("", parameters, transformed, model)));
        String uncorrected = transformed.replace("- 2 * student_t_lccdf(0 | 3, 0, 2.5)", "");
        assertEquals("b[2] improper; sd_1 1.3862", summary(warnings("", parameters, uncorrected, model)));
    }

    @Test
    void theOldSyntaxOfArraysIsRead() {
        String text = "data { real y[3]; } parameters { real m; real<lower=0> s[2]; }"
                + "model { s ~ normal(0, 1); y ~ normal(m, s[1]); }";
        Space space = Space.of("real m; array[2] real<lower=0> s;", DATA, "m.stan");
        assertEquals(
                "m improper; s 1.3862",
                summary(StanPriors.warnings(new StanProgram("m.stan", text), DATA, space.variables())));
    }

    @Test
    void theOrderAndSpacingOfStatementsChangeNothing() {
        List<String> statements = new ArrayList<>(List.of(
                "s ~ normal ( 0 , 1e0 ) ;",
                "target += gamma_lpdf ( t | 2. , .5 ) ;",
                "for ( k in 1 : K ) { c [ k ] ~ logistic ( - 1 , 2 ^ - 1 ) ; }",
                "profile ( \"a { b\" ) { y ~ normal ( m , s ) ; }",
                "target += log ( 6 ) ;"));
        Random random = new Random(1);
        for (int trial = 0; trial < 100; trial++) {
            Collections.shuffle(statements, random);
            StringBuilder model = new StringBuilder();
            for (String token : String.join(" ", statements).split(" ")) {
                boolean word = token.matches("[\\w\"]+");
                model.append(token).append(List.of(word ? " " : "", " ", "\t ").get(random.nextInt(3)));
            }
            check("m improper; s 0.6931", HALF + "real m; real<lower=0> t; ordered[K] c;", model.toString());
        }
    }
}
