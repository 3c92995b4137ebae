package warpbridge.model;

import java.io.Serializable;
import java.util.Optional;

/**
 * A density q whose integral is wanted, usually prior times likelihood. It is given on the parameters' natural scale,
 * with every constant and no Jacobian.
 *
 * <pre>{@code
 * public class Coin implements Model {
 *     public String parameters() {
 *         return "real<lower=0, upper=1> theta;";
 *     }
 *
 *     public LogDensity logDensity(Data data) {
 *         int heads = data.integer("heads");
 *         int tosses = data.integer("tosses");
 *         return p -> beta(p.real("theta"), 2, 2) + binomial(heads, tosses, p.real("theta"));
 *     }
 * }
 * }</pre>
 */
public interface Model extends Serializable {
    /** Declarations as in Stan's {@code parameters} block. Sizes and bounds may name data. */
    String parameters();

    /**
     * Reads the data and prepares whatever depends on it alone. Each thread gets a function from a call of its own, so
     * that function may write to scratch arrays that are made here.
     */
    LogDensity logDensity(Data data);

    /**
     * The gradient of the log density, if the model offers one. It saves most of the evaluations of a model with many
     * parameters. It is checked against differences before it is used, and prepared for each thread like the density.
     */
    default Optional<Gradient> gradient(Data data) {
        return Optional.empty();
    }

    /**
     * The prior's part of the log density, if the model offers it. It is prepared for each thread like the density.
     */
    default Optional<LogDensity> logPrior(Data data) {
        return Optional.empty();
    }

    /** A model whose density needs no preparing. All threads share the one function. */
    static Model of(String parameters, LogDensity density) {
        return new Model() {
            @Override
            public String parameters() {
                return parameters;
            }

            @Override
            public LogDensity logDensity(Data data) {
                return density;
            }
        };
    }
}
