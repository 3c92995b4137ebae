package warpbridge.study;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** The results of many runs of one estimator on one case, and their summary as a row of a table. */
final class Runs {
    static final String HEADER =
            "runs,rmse,bias,sd,mean_error,coverage,warned,unreliable,ok_but_off,evaluations,cpu_seconds,warnings";

    private final List<Result> results = new ArrayList<>();
    private final double truth;
    private final double seconds;

    /** The CPU time is the whole process's, compiler and collector included, but not that of the first run. */
    Runs(double truth, int count, IntFunction<Result> run) {
        this.truth = truth;
        long start = cpu();
        for (int set = 0; set < count; set++) {
            Result result = run.apply(set);
            results.add(result.with(result.warnings(), Map.of()));
            start = set == 0 && count > 1 ? cpu() : start;
        }
        seconds = (cpu() - start) / 1e9 / Math.max(1, count - 1);
    }

    static Runs of(Case study, int count, Settings settings) {
        return new Runs(study.truth(), count, set -> study.estimate(set, settings));
    }

    static long cpu() {
        return ((com.sun.management.OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
                .getProcessCpuTime();
    }

    private double mean(ToDoubleFunction<Result> figure) {
        return results.stream().mapToDouble(figure).average().orElseThrow();
    }

    private double share(Predicate<Result> test) {
        return mean(result -> test.test(result) ? 1 : 0);
    }

    private double miss(Result result) {
        return Math.abs(result.estimate() - truth) / result.standardError();
    }

    /** Prints the labels, then the columns of {@link #HEADER}. */
    void print(Object... labels) {
        double bias = mean(result -> result.estimate() - truth);
        double square = mean(result -> Shapes.square(result.estimate() - truth));
        Map<String, Long> codes = results.stream()
                .flatMap(result -> result.warnings().stream())
                .collect(Collectors.groupingBy(Warning::code, TreeMap::new, Collectors.counting()));
        System.out.printf(
                Locale.ROOT,
                "%s,%d,%.3g,%.3g,%.3g,%.3g,%.3f,%.3f,%.3f,%d,%.0f,%.3f,%s%n",
                Arrays.stream(labels).map(String::valueOf).collect(Collectors.joining(",")),
                results.size(),
                Math.sqrt(square),
                bias,
                Math.sqrt(Math.max(0, square - bias * bias)),
                mean(Result::standardError),
                share(result -> miss(result) < 1.96),
                share(result -> result.verdict() != Verdict.OK),
                share(result -> result.verdict() == Verdict.UNRELIABLE),
                results.stream()
                        .filter(result -> result.verdict() == Verdict.OK && miss(result) > 4)
                        .count(),
                mean(Result::evaluations),
                seconds,
                codes.entrySet().stream()
                        .map(entry -> entry.getKey() + ":" + entry.getValue())
                        .collect(Collectors.joining(" ")));
    }
}
