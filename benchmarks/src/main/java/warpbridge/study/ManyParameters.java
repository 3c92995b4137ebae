package warpbridge.study;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.LongAdder;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.engine.Context;
import warpbridge.internal.estimate.Estimator;
import warpbridge.internal.target.Target;
import warpbridge.run.Result;
import warpbridge.run.Settings;

/** Times the estimate of {@code groups} at three sizes in one process, and prints CSV. Only the first row pays for compiling. */
public final class ManyParameters {
    private ManyParameters() {}

    public static void main(String[] arguments) {
        System.out.println(
                "parameters,seconds,cpu_seconds,cpu_seconds_outside_model,evaluations,standard_error,heap_limit_mb");
        for (int size : List.of(1000, 500, 500, 1000, 1000, 5000)) {
            Case groups = Hierarchies.groups(size, true, true);
            DrawSource draws = ArrayDraws.of(groups.draws(0));
            LongAdder inModel = new LongAdder();
            long start = System.nanoTime();
            long cpu = Runs.cpu();
            Result result = Estimator.estimate(
                            draws, timed(groups.target(), inModel), Settings.defaults(), Context.local())
                    .result();
            cpu = Runs.cpu() - cpu;
            System.out.printf(
                    Locale.ROOT,
                    "%d,%.1f,%.1f,%.1f,%d,%.2g,%d%n",
                    result.dimension(),
                    (System.nanoTime() - start) / 1e9,
                    cpu / 1e9,
                    (cpu - inModel.sum()) / 1e9,
                    result.evaluations(),
                    result.standardError(),
                    Runtime.getRuntime().maxMemory() >> 20);
        }
    }

    /** The same target, which adds up the CPU time of its densities and gradients. */
    private static Target timed(Target target, LongAdder nanos) {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        return (Target) Proxy.newProxyInstance(
                Target.class.getClassLoader(), new Class<?>[] {Target.class}, (proxy, method, given) -> {
                    long start = threads.getCurrentThreadCpuTime();
                    try {
                        return method.invoke(target, given);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    } finally {
                        if (List.of("logDensity", "evaluate").contains(method.getName())) {
                            nanos.add(threads.getCurrentThreadCpuTime() - start);
                        }
                    }
                });
    }
}
