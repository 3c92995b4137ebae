package warpbridge.job.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import warpbridge.model.Data;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/** A density with a known constant, exact draws of it, and switches in its data that make it misbehave. */
public final class Normal implements Model {
    /** The integral of exp(-(x^2 + log(s)^2) / 2) / s over x and s > 0. */
    static final double LOG_CONSTANT = Math.log(2 * Math.PI);

    /** Counts the calls in this JVM, and makes them fail from some point on, as a crash would end a run. */
    static final AtomicLong CALLS_LEFT = new AtomicLong(Long.MAX_VALUE);

    @Override
    public String parameters() {
        return "real x; real<lower=0> s;";
    }

    @Override
    public LogDensity logDensity(Data data) {
        double shift = data.hasNumbers("shift") ? data.real("shift") : 0;
        double nanAbove = data.hasNumbers("nan_above") ? data.real("nan_above") : Double.POSITIVE_INFINITY;
        return p -> {
            if (CALLS_LEFT.decrementAndGet() < 0) {
                throw new IllegalStateException("out of calls");
            }
            double x = p.real("x");
            double log = Math.log(p.real("s"));
            return x > nanAbove ? Double.NaN : shift - (x * x + log * log) / 2 - log;
        };
    }

    /** The lines of a table of two chains, header first. */
    static List<String> table(int draws, long seed) {
        Random random = new Random(seed);
        List<String> lines = new ArrayList<>(List.of("chain,draw,x,s"));
        for (int i = 0; i < draws; i++) {
            lines.add((1 + 2 * i / draws) + "," + i + "," + random.nextGaussian() + ","
                    + Math.exp(random.nextGaussian()));
        }
        return lines;
    }
}
