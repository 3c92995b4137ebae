package warpbridge.study;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.Draws;
import warpbridge.WarpBridge;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.model.Data;
import warpbridge.model.Model;
import warpbridge.run.BayesFactor;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;

/**
 * Prints the table of docs/hypotheses.md as CSV, each case as it is finished. Usage: {@code OneFitAccuracy RUNS [CASE...]}. The column
 * {@code ratio} is the root mean square of the misses, each in its own standard errors.
 */
public final class OneFitAccuracy {
    private static final int DRAWS = 4000;
    private static final List<Double> SCALES = List.of(0.03, 0.1, 0.3, 3.0, 10.0);

    private OneFitAccuracy() {}

    public static void main(String[] arguments) {
        int runs = Integer.parseInt(arguments[0]);
        System.out.println("case,question,exact,runs,rmse,bias,mean_error,ratio,not_ok,cpu_seconds");
        for (String name : arguments.length > 1
                ? List.of(arguments).subList(1, arguments.length)
                : List.of("0", "2", "4", "8", "scale", "priors", "conjugate")) {
            switch (name) {
                case "conjugate" -> conjugate(runs);
                case "priors" -> priors(runs);
                case "scale" -> {
                    Crossed model = new Crossed(4);
                    tests(
                            "effect 4",
                            runs,
                            model,
                            random -> model.draws(DRAWS, random),
                            List.of("s[4] = 0"),
                            model.logEvidenceWithoutItemSlopes() - model.logEvidence(1));
                }
                default -> {
                    Crossed model = new Crossed(Double.parseDouble(name));
                    double whole = model.logEvidence(1);
                    tests(
                            "effect " + name,
                            runs,
                            model,
                            random -> model.draws(DRAWS, random),
                            List.of("b = 0", "b > 0", "-0.1 < b < 0.1"),
                            model.logEvidence(0) - whole,
                            model.logEvidenceBetween(0, 100) - whole,
                            model.logEvidenceBetween(-0.1, 0.1) - whole);
                }
            }
        }
    }

    private static void conjugate(int runs) {
        Conjugate model = new Conjugate();
        List<String> tests = new ArrayList<>(Tabulate.list(
                List.of(1, 3, 10),
                count -> String.join(" & ", Tabulate.list(count, j -> "beta[" + (j + 1) + "] = 0"))));
        tests.add("beta[1] < beta[2] < beta[3]");
        tests(
                "conjugate",
                runs,
                model,
                random -> model.draws(DRAWS, random),
                tests,
                model.logBayesFactor(1),
                model.logBayesFactor(3),
                model.logBayesFactor(10),
                model.logBayesFactorOfOrder());
    }

    private static void priors(int runs) {
        Crossed model = new Crossed(4);
        List<String> priors = Tabulate.list(SCALES, scale -> "b ~ normal(0, " + scale + ")");
        double without = model.logEvidence(0);
        print(
                "other priors",
                runs,
                Tabulate.list(SCALES, scale -> "scale " + scale),
                Tabulate.doubles(SCALES, scale -> without - model.logEvidence(scale)),
                set -> Tabulate.list(
                        WarpBridge.sensitivity(
                                model.draws(DRAWS, new Random(RandomKeys.of(set, "draws"))),
                                model,
                                Data.empty(),
                                List.of("b = 0"),
                                priors,
                                Settings.defaults().withSeed(set)),
                        point -> point.hypotheses().get(0)));
    }

    private static void tests(
            String name, int runs, Model model, Function<Random, Draws> draws, List<String> tests, double... exact) {
        print(
                name,
                runs,
                tests,
                exact,
                set -> WarpBridge.hypotheses(
                        draws.apply(new Random(RandomKeys.of(set, "draws"))),
                        model,
                        Data.empty(),
                        tests,
                        Settings.defaults().withSeed(set)));
    }

    private static void print(
            String name, int runs, List<String> questions, double[] exact, IntFunction<List<BayesFactor>> run) {
        long start = Runs.cpu();
        List<List<BayesFactor>> sets = Tabulate.list(runs, set -> run.apply(set + 1));
        for (int k = 0; k < exact.length; k++) {
            int question = k;
            List<BayesFactor> rows = Tabulate.list(sets, set -> set.get(question));
            double[] misses = Tabulate.doubles(rows, row -> row.logBayesFactor() - exact[question]);
            System.out.printf(
                    Locale.ROOT,
                    "%s,%s,%.4f,%d,%.2g,%.2g,%.2g,%.2f,%d,%.1f%n",
                    name,
                    questions.get(k),
                    exact[k],
                    runs,
                    Math.sqrt(StatUtils.sumSq(misses) / runs),
                    StatUtils.mean(misses),
                    Tabulate.sum(rows, BayesFactor::standardError) / runs,
                    Math.sqrt(Tabulate.sum(
                                    runs, i -> Math.pow(misses[i] / rows.get(i).standardError(), 2))
                            / runs),
                    rows.stream().filter(row -> row.verdict() != Verdict.OK).count(),
                    (Runs.cpu() - start) / 1e9 / runs);
        }
    }
}
