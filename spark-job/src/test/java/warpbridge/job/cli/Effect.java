package warpbridge.job.cli;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/** One observation y = 2 of b + a, with unit noise. The prior of a is standard normal, and that of b is normal with the datum width, or flat. */
public final class Effect implements Model {
    @Override
    public String parameters() {
        return "real a; real b;";
    }

    @Override
    public LogDensity logDensity(Data data) {
        LogDensity prior = logPrior(data).orElseThrow();
        return p -> {
            if (Normal.CALLS_LEFT.decrementAndGet() < 0) {
                throw new IllegalStateException("out of calls");
            }
            return prior.at(p) + Densities.normal(2, p.real("a") + p.real("b"), 1);
        };
    }

    /** The datum lacking, if there is one, is left out of its logarithm. */
    @Override
    public Optional<LogDensity> logPrior(Data data) {
        double width = data.hasNumbers("width") ? data.real("width") : 0;
        double lacking = data.hasNumbers("lacking") ? data.real("lacking") : 0;
        return Optional.of(p -> Densities.stdNormal(p.real("a"))
                + (width == 0 ? 0 : Densities.normal(p.real("b"), 0, width))
                - lacking);
    }

    static double logEvidence(double width) {
        return Densities.normal(2, 0, Math.sqrt(2 + width * width));
    }

    /** Exact draws, as the lines of a table. */
    static List<String> table(double width) {
        Random random = new Random(1);
        double weight = 1 / (1 + 2 / (width * width));
        return Stream.concat(
                        Stream.of("a,b"),
                        Stream.generate(() -> 2 * weight + Math.sqrt(2 * weight) * random.nextGaussian())
                                .limit(2000)
                                .map(b -> (2 - b) / 2 + Math.sqrt(0.5) * random.nextGaussian() + "," + b))
                .toList();
    }
}
