package warpbridge.speed;

import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.Target;

/**
 * The whole estimate with a model in a script. Its calls are written out for the peer to repeat, and the answer is
 * their mean log density. The model must have no constraints, so that its points are the free ones.
 */
final class OurScriptJob implements Contender {
    private record Call(double[][] points, double[] values, long nanos) {}

    private final Queue<Call> calls = new ConcurrentLinkedQueue<>();
    private final Path draws;
    private final Target watched;
    private double shareInCalls;

    OurScriptJob(Path folder, String model, String data, String draws) {
        this.draws = Path.of(draws);
        Target target = OurJobs.load(model, data);
        watched = (Target) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Target.class}, (self, method, arguments) -> {
                    long began = System.nanoTime();
                    Object result = method.invoke(target, arguments);
                    if (List.of("logDensity", "evaluate").contains(method.getName())) {
                        double[] values = result instanceof Evaluations found ? found.logDensity() : (double[]) result;
                        calls.add(new Call((double[][]) arguments[0], values.clone(), System.nanoTime() - began));
                    }
                    return result;
                });
        run();
        Doubles.write(
                folder.resolve("sizes"),
                calls.stream().mapToDouble(call -> call.values.length).toArray());
        Doubles.write(
                folder.resolve("points"),
                calls.stream().flatMapToDouble(OurScriptJob::byPoint).toArray());
    }

    private static DoubleStream byPoint(Call call) {
        int d = call.points.length;
        return IntStream.range(0, d * call.values.length).mapToDouble(i -> call.points[i % d][i / d]);
    }

    @Override
    public Lap run() {
        calls.clear();
        long began = System.nanoTime();
        OurJobs.estimate(draws, watched, new LocalEngine());
        double seconds = Lap.since(began).seconds();
        shareInCalls = calls.stream().mapToLong(Call::nanos).sum() / 1e9 / seconds;
        return new Lap(seconds, new double[] {
            calls.stream()
                    .flatMapToDouble(call -> Arrays.stream(call.values))
                    .average()
                    .orElseThrow()
        });
    }

    @Override
    public String note() {
        return String.format(Locale.ROOT, "%.0f%% of our time in %d calls", 100 * shareInCalls, calls.size());
    }
}
