package warpbridge.study;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.fit.PaperFitter;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.proposal.Scale;
import warpbridge.internal.target.Target;
import warpbridge.internal.warp.LogRatioEvaluator;
import warpbridge.internal.warp.ModelCalls;
import warpbridge.internal.warp.WarpU;
import warpbridge.model.Densities;
import warpbridge.model.Functions;

/** Theorem 1 by quadrature: a trimodal target against mixtures of two normals, before and after Warp-U. */
final class Overlap {
    private static final double[] WEIGHTS = {0.3, 0.25, 0.45};
    private static final double[] CENTRES = {-4.2, -1.4, 4};
    private static final double[] SPREADS = {0.6, 0.6, 0.8};
    private static final double STEP = 0.002;

    private Overlap() {}

    /** With {@code curves}, prints the four densities in place of the distances. */
    static void print(boolean curves) {
        Exact exact = new Exact(
                "trimodal",
                0,
                "real x;",
                p -> Functions.logSumExp(IntStream.range(0, 3)
                        .mapToDouble(k -> Math.log(WEIGHTS[k]) + Densities.normal(p.real("x"), CENTRES[k], SPREADS[k]))
                        .toArray()),
                2,
                z -> {
                    int k = Shapes.pick(WEIGHTS, Exact.uniform(z[1]));
                    return new double[] {CENTRES[k] + SPREADS[k] * z[0]};
                });
        Target target = exact.target();
        Mixture rough = new Mixture(
                BaseDensity.normal(1),
                List.of(
                        new Component(0.55, new double[] {-2.8}, Scale.diagonal(new double[] {1.5})),
                        new Component(0.45, new double[] {4}, Scale.diagonal(new double[] {2}))));
        System.out.println(
                curves ? "x,target,mixture,warped,base" : "mixture,densities,integral,overlap,l1,hellinger,harmonic");
        print("rough", target, rough, curves);
        if (!curves) {
            print(
                    "EM",
                    target,
                    PaperFitter.restartedEm(
                            Points.of(exact.chain(new SplittableRandom(1), 5000, 0)),
                            BaseDensity.normal(1),
                            2,
                            false,
                            4,
                            1),
                    false);
        }
    }

    private static void print(String name, Target target, Mixture mixture, boolean curves) {
        double[][] grid = {
            IntStream.rangeClosed(-6000, 6000).mapToDouble(i -> i * STEP).toArray()
        };
        double[] p = exp(target.logDensity(grid));
        double[] fitted = exp(mixture.at(grid).logDensity());
        double[] base = exp(mixture.base().logDensity(grid));
        double[] warped = exp(new WarpU(new LogRatioEvaluator(Proposal.of(mixture), target))
                .atBase(grid, new int[p.length], new ModelCalls())
                .ratios());
        Arrays.setAll(warped, i -> warped[i] * base[i]);
        if (curves) {

            for (int i = 0; i < p.length; i += 20) {
                System.out.printf(
                        Locale.ROOT, "%.2f,%.5f,%.5f,%.5f,%.5f%n", grid[0][i], p[i], fitted[i], warped[i], base[i]);
            }
        } else {

            distances(name + ",target and mixture", p, fitted);
            distances(name + ",warped target and base", warped, base);
        }
    }

    private static void distances(String name, double[] p, double[] g) {
        ToDoubleFunction<DoubleBinaryOperator> integral = f -> STEP
                * IntStream.range(0, p.length)
                        .mapToDouble(i -> f.applyAsDouble(p[i], g[i]))
                        .sum();
        System.out.printf(
                Locale.ROOT,
                "%s,%.6f,%.3f,%.3f,%.3f,%.4f%n",
                name,
                integral.applyAsDouble((a, b) -> a),
                integral.applyAsDouble(Math::min),
                integral.applyAsDouble((a, b) -> Math.abs(a - b)),
                Math.sqrt(1 - integral.applyAsDouble((a, b) -> Math.sqrt(a * b))),
                1 - integral.applyAsDouble((a, b) -> 2 * a * b / (a + b)));
    }

    private static double[] exp(double[] logs) {
        return Arrays.stream(logs).map(Math::exp).toArray();
    }
}
