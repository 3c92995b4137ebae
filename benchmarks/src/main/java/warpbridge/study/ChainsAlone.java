package warpbridge.study;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Gamma;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.Draws;
import warpbridge.WarpBridge;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.target.Target;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.run.Settings;

/**
 * The table of docs/chains-alone.md. Its arguments are the number of runs and some cases, such as {@code curved-15}. A case that ends in
 * {@code -metropolis} has weighted random-walk chains. With the property {@code tables}, the draws are written there for the peers too.
 */
public final class ChainsAlone {
    private static final double TRUTH = 3;
    private static final int DRAWS = Integer.getInteger("size", 20_000);

    /** The chance that a chi-square with 2 degrees of freedom and a non-centrality of 1 is under 4. */
    private static final double IN_DISC = 0.730987939964;

    /** That with 4 degrees of freedom it is under 9. */
    private static final double IN_BALL = 0.876371231443;

    private ChainsAlone() {}

    public static void main(String[] arguments) {
        System.out.println("case," + Runs.HEADER);
        for (String name : Arrays.copyOfRange(arguments, 1, arguments.length)) {
            String plain = name.replace("-metropolis", "");
            Exact exact = Example.NAMES.contains(plain) ? null : target(plain);
            Case study = exact == null ? Example.of(plain) : exact.inSetsOf(DRAWS, 0);
            String declaration = exact != null
                    ? exact.parameters()
                    : plain.equals("uscrime") ? "real alpha; vector[15] beta; real<lower=0> tau;" : "vector[5] beta;";
            new Runs(study.truth(), Integer.parseInt(arguments[0]), set -> {
                        Draws draws = name.equals(plain) ? recorded(study, study.draws(set)) : metropolis(study, set);
                        write(draws, name + "." + set + ".csv");
                        return WarpBridge.evidence(
                                draws, declaration, "log_q", Settings.defaults().withSeed(set + 1));
                    })
                    .print(name);
        }
    }

    private static Exact target(String name) {
        int d = Integer.parseInt(name.replaceAll(".*-", ""));
        String free = "vector[" + d + "] x;";
        double[][] rotation = Exact.rotation(d, 1);
        double[][] back = Points.transposed(rotation);
        return switch (name.replaceAll("-\\d+$", "")) {
            // Gumbel coordinates, rotated so that no parameter is one of them.
            case "skewed" ->
                new Exact(
                        name,
                        TRUTH,
                        free,
                        p -> TRUTH
                                - Arrays.stream(Exact.times(back, p.vector("x")))
                                        .map(y -> y + Math.exp(-y))
                                        .sum(),
                        d,
                        z -> Exact.times(rotation, Tabulate.doubles(z, value -> -Math.log(-Functions.logPhi(value)))));
            case "curved" ->
                new Exact(
                        name,
                        TRUTH,
                        free,
                        p -> TRUTH + Densities.stdNormal(bent(p.vector("x"), -1)),
                        d,
                        z -> bent(z, 1));
            case "curved-rotated" ->
                new Exact(
                        name,
                        TRUTH,
                        free,
                        p -> TRUTH + Densities.stdNormal(bent(Exact.times(back, p.vector("x")), -1)),
                        d,
                        z -> Exact.times(rotation, bent(z, 1)));
            case "bounded", "bounds-undeclared" ->
                new Exact(
                        name,
                        TRUTH,
                        name.startsWith("bounded") ? "vector<lower=0>[" + d + "] x;" : free,
                        p -> TRUTH + leaning(p.vector("x")),
                        d,
                        z -> Tabulate.doubles(
                                d, j -> j % 2 == 0 ? Math.abs(z[j]) : Math.sqrt(-Functions.logPhi(z[j]))));
            case "two-modes" ->
                new Exact(
                        name,
                        TRUTH,
                        free,
                        p -> TRUTH
                                + Functions.logSumExp(new double[] {
                                    Math.log(0.65) + mode(p.vector("x"), 0), Math.log(0.35) + mode(p.vector("x"), 1)
                                }),
                        d + 1,
                        z -> inMode(Arrays.copyOf(z, d), Exact.uniform(z[d]) < 0.65 ? 0 : 1));
            // A normal without the sixth of its mass that lies beyond a slanted wall, which is not declared.
            case "wall" ->
                new Exact(
                        name,
                        TRUTH + Functions.logPhi(1),
                        free,
                        p -> Functions.dot(back[0], p.vector("x")) < 1
                                ? TRUTH + Densities.stdNormal(p.vector("x"))
                                : Double.NEGATIVE_INFINITY,
                        d,
                        z -> Functions.dot(back[0], z) < 1 ? z : null);
            // The same within a disc of radius 2, or a ball of radius 3 in four coordinates, whose centre is 1 away.
            case "disc", "ball" ->
                new Exact(
                        name,
                        TRUTH + Math.log(name.startsWith("disc") ? IN_DISC : IN_BALL),
                        free,
                        p -> inside(name, p.vector("x"))
                                ? TRUTH + Densities.stdNormal(p.vector("x"))
                                : Double.NEGATIVE_INFINITY,
                        d,
                        z -> inside(name, z) ? z : null);
            // Student's with 4 degrees of freedom.
            case "heavy" ->
                new Exact(
                        name,
                        TRUTH,
                        free,
                        p -> TRUTH
                                + Gamma.logGamma(2 + d / 2.0)
                                - d / 2.0 * Math.log(4 * Math.PI)
                                - (2 + d / 2.0) * Math.log1p(StatUtils.sumSq(p.vector("x")) / 4),
                        d + 4,
                        z -> Tabulate.doubles(d, j -> z[j] / Math.sqrt(StatUtils.sumSq(z, d, 4) / 4)));
            // The first coordinate is the log scale of the others.
            case "funnel" ->
                new Exact(
                        name,
                        TRUTH,
                        free,
                        p -> TRUTH + Densities.stdNormal(scaled(p.vector("x"), -1)) - (d - 1) * p.vector("x")[0] / 2,
                        d,
                        z -> scaled(z, 1));
            default -> throw new IllegalArgumentException("no such case: " + name);
        };
    }

    /** Every second coordinate follows a parabola in the one before. */
    private static double[] bent(double[] x, int sign) {
        return Tabulate.doubles(x.length, j -> x[j] + (j % 2 == 1 ? sign * 0.5 * (x[j - 1] * x[j - 1] - 1) : 0));
    }

    private static boolean inside(String name, double[] x) {
        return Math.pow(x[0] - 1, 2) + StatUtils.sumSq(x, 1, name.startsWith("disc") ? 1 : 3)
                < (name.startsWith("disc") ? 4 : 9);
    }

    private static double[] scaled(double[] x, int sign) {
        return Tabulate.doubles(x.length, j -> j == 0 ? x[0] : x[j] * Math.exp(sign * x[0] / 2));
    }

    /** Half normal and Rayleigh coordinates in turn. */
    private static double leaning(double[] x) {
        return StatUtils.min(x) <= 0
                ? Double.NEGATIVE_INFINITY
                : Tabulate.sum(
                        x.length,
                        j -> j % 2 == 0 ? Math.log(2) + Densities.stdNormal(x[j]) : Math.log(2 * x[j]) - x[j] * x[j]);
    }

    /** Each mode is an AR(1) series. The second is narrower, of the opposite correlation, and 8 away in the first two coordinates. */
    private static double[] inMode(double[] z, int mode) {
        for (int j = 1; j < z.length; j++) {
            z[j] += (0.5 - mode) * z[j - 1];
        }
        return Tabulate.doubles(z.length, j -> (1 - 0.3 * mode) * z[j] + (j < 2 ? 8 * mode : 0));
    }

    private static double mode(double[] x, int mode) {
        double[] y = Tabulate.doubles(x.length, j -> (x[j] - (j < 2 ? 8 * mode : 0)) / (1 - 0.3 * mode));
        return Densities.stdNormal(Tabulate.doubles(y.length, j -> y[j] - (j == 0 ? 0 : (0.5 - mode) * y[j - 1])))
                - x.length * Math.log(1 - 0.3 * mode);
    }

    private static double[][] free(Target target, double[][] columns) {
        return target.toFree(new Block(0, 0, columns, null, null, i -> "")).points();
    }

    /** The chains with a last column of log q, on the parameters' own scale. */
    private static Draws recorded(Case study, double[][][] chains) {
        Target target = study.target();
        List<String> names = new ArrayList<>(Variable.columnNames(target.variables()));
        names.add("log_q");
        return Draws.of(
                names,
                Stream.of(chains)
                        .map(columns -> {
                            double[][] free = free(target, columns);
                            double[][] all = Arrays.copyOf(columns, columns.length + 1);
                            all[columns.length] = target.logDensity(free);
                            LowerTriangular.addScaled(target.logJacobian(free), -1, all[columns.length]);
                            return Points.transposed(all);
                        })
                        .toArray(double[][][]::new));
    }

    /** Four chains of distinct rows with their counts, as Cobaya writes them. The steps are normal, with the optimal scale. */
    private static Draws metropolis(Case study, int set) {
        Target target = study.target();
        double[][] exact = free(target, study.draws(set)[0]);
        double[][] factor =
                LowerTriangular.cholesky(Points.of(exact).covariance()).orElseThrow();
        RandomGenerator random = new SplittableRandom(set);
        double[][] weights = new double[4][DRAWS / 4];
        double[][][] chains = new double[4][][];
        for (int chain = 0; chain < 4; chain++) {
            double[][] rows = new double[DRAWS / 4][];
            double[] at = Points.point(exact, 100 * chain);
            double now = target.logDensity(Points.repeated(at, 1))[0];
            for (int row = 0; row < rows.length; ) {
                rows[row] = at;
                weights[chain][row]++;
                double[] next = at.clone();
                LowerTriangular.addScaled(
                        LowerTriangular.times(factor, Tabulate.doubles(at.length, j -> random.nextGaussian())),
                        2.38 / Math.sqrt(at.length),
                        next);
                double then = target.logDensity(Points.repeated(next, 1))[0];
                if (Math.log(random.nextDouble()) < then - now) {
                    at = next;
                    now = then;
                    row++;
                }
            }
            chains[chain] = target.toNatural(Points.transposed(rows));
        }
        return recorded(study, chains).withWeights(weights);
    }

    private static void write(Draws draws, String name) {
        if (System.getProperty("tables") == null) {
            return;
        }
        try (PrintWriter out = new PrintWriter(Files.newBufferedWriter(Path.of(System.getProperty("tables"), name)))) {
            out.println("chain," + String.join(",", draws.names()));
            for (int chain = 0; chain < draws.chains(); chain++) {
                for (double[] row : draws.chain(chain)) {
                    out.println(Arrays.stream(row)
                            .mapToObj(Double::toString)
                            .collect(Collectors.joining(",", (chain + 1) + ",", "")));
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
