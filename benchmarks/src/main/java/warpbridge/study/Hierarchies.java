package warpbridge.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.target.ModelTarget;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.Gradient;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/** Hierarchical models with hundreds of parameters, exact independent draws, and a constant that quadrature gives. */
final class Hierarchies {
    private static final int DRAWS = 4000;
    private static final int TRIALS = 6;

    private Hierarchies() {}

    /** Each is made when it is asked for, with its own gradient or without. */
    static Map<String, Function<Boolean, Case>> all() {
        Map<String, Function<Boolean, Case>> all = new LinkedHashMap<>();
        all.put("groups", gradient -> groups(1000, true, gradient));
        all.put("groups-noncentred", gradient -> groups(1000, false, gradient));
        all.put("level", gradient -> level(500, gradient));
        all.put("horseshoe", gradient -> horseshoe(200, gradient));

        all.put("groups-5000", gradient -> groups(5000, true, gradient));
        return all;
    }

    record Differentiable(String parameters, LogDensity density, Gradient slopes) implements Model {
        @Override
        public LogDensity logDensity(Data data) {
            return density;
        }

        @Override
        public Optional<Gradient> gradient(Data data) {
            return Optional.ofNullable(slopes);
        }
    }

    private static Case of(String name, double truth, Differentiable model, Function<SplittableRandom, double[]> draw) {
        return new Simulated(name, truth, ModelTarget.of(model, Data.empty()), set -> {
            SplittableRandom random = new SplittableRandom(RandomKeys.of(set, name));
            return Stream.generate(() -> Points.transposed(Stream.generate(() -> draw.apply(random))
                            .limit(DRAWS / 4)
                            .toArray(double[][]::new)))
                    .limit(4)
                    .toArray(double[][][]::new);
        });
    }

    /** A density on equal cells of an interval, constant within each. */
    private record Grid(double from, double width, double[] cumulative, double logTotal) {
        static Grid of(double from, double to, int cells, DoubleUnaryOperator logDensity) {
            double width = (to - from) / cells;
            double[] logs = IntStream.range(0, cells)
                    .mapToDouble(k -> logDensity.applyAsDouble(from + (k + 0.5) * width))
                    .toArray();
            double total = Functions.logSumExp(logs);
            double[] cumulative =
                    Arrays.stream(logs).map(log -> Math.exp(log - total)).toArray();
            Arrays.parallelPrefix(cumulative, Double::sum);
            return new Grid(from, width, cumulative, total + Math.log(width));
        }

        int cell(SplittableRandom random) {
            return Math.min(cumulative.length - 1, Math.abs(Arrays.binarySearch(cumulative, random.nextDouble()) + 1));
        }

        double draw(SplittableRandom random) {
            return from + width * (cell(random) + random.nextDouble());
        }
    }

    /** Two hyperparameters, on a grid about the values that made the data. */
    private record Plane(Grid first, List<Grid> second) {
        static Plane of(
                java.util.function.DoubleBinaryOperator logDensity, double a, double b, double reachA, double reachB) {
            List<Grid> second = new ArrayList<>();
            Grid first = Grid.of(a - reachA, a + reachA, 160, x -> {
                second.add(Grid.of(b - reachB, b + reachB, 160, y -> logDensity.applyAsDouble(x, y)));
                return second.get(second.size() - 1).logTotal;
            });
            for (Grid edge : List.of(second.get(0), second.get(159))) {
                if (edge.logTotal > first.logTotal - 8) {
                    throw new IllegalStateException("the grid is too narrow");
                }
            }
            return new Plane(first, second);
        }

        double[] draw(SplittableRandom random) {
            int cell = first.cell(random);
            return new double[] {
                first.from + first.width * (cell + random.nextDouble()),
                second.get(cell).draw(random)
            };
        }
    }

    private static double trials(int successes, double logit) {
        return successes * logit - TRIALS * Functions.log1pExp(logit);
    }

    /** A logistic model with a random intercept for each group of six trials. */
    static Case groups(int size, boolean centred, boolean differentiable) {
        Random fixed = new Random(11);
        int[] y = IntStream.range(0, size)
                .map(j -> {
                    double chance = Functions.inverseLogit(-0.4 + 1.1 * fixed.nextGaussian());
                    return (int) fixed.doubles(TRIALS).filter(u -> u < chance).count();
                })
                .toArray();
        long[] counts = IntStream.rangeClosed(0, TRIALS)
                .mapToLong(k -> Arrays.stream(y).filter(value -> value == k).count())
                .toArray();
        double reach = 18 / Math.sqrt(size);
        Plane plane = Plane.of(
                (t, mu) -> Densities.normal(mu, 0, 2)
                        + Densities.halfNormal(Math.exp(t), 1)
                        + t
                        + IntStream.rangeClosed(0, TRIALS)
                                .mapToDouble(k -> counts[k] * effect(k, mu, Math.exp(t), 48).logTotal)
                                .sum(),
                0.1,
                -0.4,
                reach,
                reach);
        LogDensity density = p -> {
            double mu = p.real("mu");
            double tau = p.real("tau");
            double[] a = p.vector("a");
            double sum = Densities.normal(mu, 0, 2)
                    + Densities.halfNormal(tau, 1)
                    + Densities.normal(a, centred ? mu : 0, centred ? tau : 1);
            for (int j = 0; j < size; j++) {
                sum += trials(y[j], centred ? a[j] : mu + tau * a[j]);
            }
            return sum;
        };
        Gradient gradient = p -> {
            double mu = p.real("mu");
            double tau = p.real("tau");
            double[] a = p.vector("a");
            double[] byMu = {-mu / 4};
            double[] byTau = {-tau};
            for (int j = 0; j < size; j++) {
                double z = centred ? (a[j] - mu) / tau : a[j];
                double score = y[j] - TRIALS * Functions.inverseLogit(mu + tau * z);
                byMu[0] += centred ? z / tau : score;
                byTau[0] += centred ? (z * z - 1) / tau : score * z;
                a[j] = centred ? score - z / tau : score * tau - z;
            }
            return Map.of("mu", byMu, "tau", byTau, "a", a);
        };
        String parameters = "real mu; real<lower=0> tau; vector[" + size + "] a;";
        return of(
                "groups",
                plane.first.logTotal,
                new Differentiable(parameters, density, differentiable ? gradient : null),
                random -> {
                    double[] top = plane.draw(random);
                    double[] draw = Arrays.copyOf(new double[] {top[1], Math.exp(top[0])}, size + 2);
                    List<Grid> effects = IntStream.rangeClosed(0, TRIALS)
                            .mapToObj(k -> effect(k, draw[0], draw[1], 300))
                            .toList();
                    for (int j = 0; j < size; j++) {
                        double z = effects.get(y[j]).draw(random);
                        draw[j + 2] = centred ? draw[0] + draw[1] * z : z;
                    }
                    return draw;
                });
    }

    private static Grid effect(int successes, double mu, double tau, int cells) {
        return Grid.of(-6, 6, cells, z -> Densities.stdNormal(z) + trials(successes, mu + tau * z));
    }

    /** A random walk that is seen with noise. Given the two scales, Kalman's filter gives the constant and the draws. */
    static Case level(int size, boolean differentiable) {
        Random fixed = new Random(12);
        double[] y = DoubleStream.generate(() -> 0.3 * fixed.nextGaussian())
                .limit(size)
                .toArray();
        Arrays.parallelPrefix(y, Double::sum);
        Arrays.setAll(y, t -> y[t] + 0.8 * fixed.nextGaussian());
        Plane plane = Plane.of(
                (a, b) -> Densities.halfNormal(Math.exp(a), 1)
                        + Densities.halfNormal(Math.exp(b), 1)
                        + a
                        + b
                        + filter(y, Math.exp(a), Math.exp(b), new double[2][size]),
                Math.log(0.3),
                Math.log(0.8),
                1,
                0.4);
        LogDensity density = p -> {
            double[] x = p.vector("x");
            double step = p.real("step");
            double noise = p.real("noise");
            double squares = Math.pow((y[0] - x[0]) / noise, 2);
            for (int t = 1; t < size; t++) {
                squares += Math.pow((x[t] - x[t - 1]) / step, 2) + Math.pow((y[t] - x[t]) / noise, 2);
            }
            return Densities.halfNormal(step, 1)
                    + Densities.halfNormal(noise, 1)
                    + Densities.normal(x[0], 0, 5)
                    + (size - 1) * Densities.normal(0, 0, step)
                    + size * Densities.normal(0, 0, noise)
                    - squares / 2;
        };
        Gradient gradient = p -> {
            double[] x = p.vector("x");
            double step = p.real("step");
            double noise = p.real("noise");
            double[] byStep = {-step - (size - 1) / step};
            double[] byNoise = {-noise - size / noise};
            double[] byX = new double[size];
            byX[0] = -x[0] / 25;
            for (int t = 0; t < size; t++) {
                double miss = (y[t] - x[t]) / noise;
                double move = t == 0 ? 0 : (x[t] - x[t - 1]) / step;
                byNoise[0] += miss * miss / noise;
                byStep[0] += move * move / step;
                byX[t] += miss / noise - move / step;
                byX[Math.max(0, t - 1)] += move / step;
            }
            return Map.of("step", byStep, "noise", byNoise, "x", byX);
        };
        String parameters = "real<lower=0> step; real<lower=0> noise; vector[" + size + "] x;";
        return of(
                "level",
                plane.first.logTotal,
                new Differentiable(parameters, density, differentiable ? gradient : null),
                random -> {
                    double[] draw = Arrays.copyOf(
                            Arrays.stream(plane.draw(random)).map(Math::exp).toArray(), size + 2);
                    double[][] filtered = new double[2][size];
                    filter(y, draw[0], draw[1], filtered);
                    for (int t = size - 1; t >= 0; t--) {
                        double gain = t == size - 1 ? 0 : filtered[1][t] / (filtered[1][t] + draw[0] * draw[0]);
                        draw[t + 2] = filtered[0][t]
                                + gain * (draw[Math.min(size + 1, t + 3)] - filtered[0][t])
                                + Math.sqrt(filtered[1][t] * (1 - gain)) * random.nextGaussian();
                    }
                    return draw;
                });
    }

    /** The log likelihood. It fills in the filtered means and variances. */
    private static double filter(double[] y, double step, double noise, double[][] filtered) {
        double mean = 0;
        double variance = 25;
        double sum = 0;
        for (int t = 0; t < y.length; t++) {
            double total = variance + noise * noise;
            sum += Densities.normal(y[t], mean, Math.sqrt(total));
            mean += variance / total * (y[t] - mean);
            filtered[0][t] = mean;
            filtered[1][t] = variance * noise * noise / total;
            variance = filtered[1][t] + step * step;
        }
        return sum;
    }

    /** Sparse normal means: each is tau * scale * z, with half-Cauchy priors on tau and on every scale. */
    static Case horseshoe(int size, boolean differentiable) {
        Random fixed = new Random(13);
        double[] y = IntStream.range(0, size)
                .mapToDouble(j -> (j % 12 == 0 ? 4.5 : 0) + fixed.nextGaussian())
                .toArray();
        List<List<Grid>> scales = new ArrayList<>();
        Grid top = Grid.of(-3.6, 0.4, 200, t -> {
            scales.add(Arrays.stream(y)
                    .mapToObj(seen -> Grid.of(
                            -18,
                            12,
                            400,
                            s -> Densities.halfCauchy(Math.exp(s), 1)
                                    + s
                                    + Densities.normal(seen, 0, Math.sqrt(1 + Math.exp(2 * (t + s))))))
                    .toList());
            return Densities.halfCauchy(Math.exp(t), 1)
                    + t
                    + scales.get(scales.size() - 1).stream()
                            .mapToDouble(Grid::logTotal)
                            .sum();
        });
        LogDensity density = p -> {
            double tau = p.real("tau");
            double[] scale = p.vector("scale");
            double[] z = p.vector("z");
            double sum = Densities.halfCauchy(tau, 1) + Densities.stdNormal(z);
            for (int j = 0; j < size; j++) {
                sum += Densities.halfCauchy(scale[j], 1) + Densities.stdNormal(y[j] - tau * scale[j] * z[j]);
            }
            return sum;
        };
        Gradient gradient = p -> {
            double tau = p.real("tau");
            double[] scale = p.vector("scale");
            double[] z = p.vector("z");
            double[] byTau = {-2 * tau / (1 + tau * tau)};
            for (int j = 0; j < size; j++) {
                double s = scale[j];
                double miss = y[j] - tau * s * z[j];
                byTau[0] += miss * s * z[j];
                scale[j] = miss * tau * z[j] - 2 * s / (1 + s * s);
                z[j] = miss * tau * s - z[j];
            }
            return Map.of("tau", byTau, "scale", scale, "z", z);
        };
        String parameters = "real<lower=0> tau; vector<lower=0>[" + size + "] scale; vector[" + size + "] z;";
        return of(
                "horseshoe",
                top.logTotal,
                new Differentiable(parameters, density, differentiable ? gradient : null),
                random -> {
                    int cell = top.cell(random);
                    double[] draw = new double[1 + 2 * size];
                    draw[0] = Math.exp(top.from + top.width * (cell + random.nextDouble()));
                    for (int j = 0; j < size; j++) {
                        draw[1 + j] = Math.exp(scales.get(cell).get(j).draw(random));
                        double s = draw[0] * draw[1 + j];
                        draw[1 + size + j] =
                                (s * y[j] / Math.sqrt(1 + s * s) + random.nextGaussian()) / Math.sqrt(1 + s * s);
                    }
                    return draw;
                });
    }
}
