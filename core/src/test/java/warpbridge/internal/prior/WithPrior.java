package warpbridge.internal.prior;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import warpbridge.Draws;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.model.Data;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/** A model in its two parts. */
public record WithPrior(String parameters, LogDensity prior, LogDensity likelihood) implements Model {
    @Override
    public LogDensity logDensity(Data data) {
        return p -> prior.at(p) + likelihood.at(p);
    }

    @Override
    public Optional<LogDensity> logPrior(Data data) {
        return Optional.of(prior);
    }

    /** Two chains of 1,000 exact draws. The names are separated by blanks. */
    public static Draws draws(String names, long seed, Function<Random, double[]> draw) {
        Random random = new Random(RandomKeys.of(seed, names));
        return Draws.of(
                List.of(names.split(" ")),
                Tabulate.rows(1000, i -> draw.apply(random)),
                Tabulate.rows(1000, i -> draw.apply(random)));
    }
}
