package warpbridge.internal.multistate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import warpbridge.Draws;

/**
 * Markov chains on a ladder with known constants. The prior is N(0, I) in four dimensions and the log likelihood is
 * -50 |x|^2 / 2, so at power beta x is N(0, I / (1 + 50 beta)) and log c is -2 log(1 + 50 beta). Within a state a chain is
 * an autoregression, whose log likelihood has the autocorrelation {@code rho^2}.
 */
final class TemperedNormal {
    static final List<String> COLUMNS = List.of("beta", "log_likelihood");
    static final double LOG_CONSTANT = logConstant(1);
    private static final int DIMENSION = 4;
    private static final double PRECISION = 50;

    private final double[] betas;
    private final double rho;
    private final SplittableRandom random;

    /** How the states are sampled, and how their rows are listed. */
    enum Design {
        /** A chain for each state. */
        SEPARATE,
        /** Four short chains for each state. */
        FOUR_CHAINS,
        /** Parallel tempering, with a chain for each power. */
        EXCHANGE_BY_STATE,
        /** Parallel tempering, with a chain for each replica. */
        EXCHANGE_BY_REPLICA,
        /** Parallel tempering as one list, state after state. */
        EXCHANGE_STACKED,
        /** One chain that moves between the powers. */
        SIMULATED_TEMPERING
    }

    /** The states' precisions are in geometric progression. */
    TemperedNormal(int states, double rho, long seed) {
        betas = IntStream.range(0, states)
                .mapToDouble(k -> k == states - 1 ? 1 : (Math.pow(1 + PRECISION, k / (states - 1.0)) - 1) / PRECISION)
                .toArray();
        this.rho = rho;
        random = new SplittableRandom(seed);
    }

    static double logConstant(double beta) {
        return -DIMENSION / 2.0 * Math.log1p(PRECISION * beta);
    }

    double beta(int state) {
        return betas[state];
    }

    /** With this many draws for each state. */
    Draws draws(Design design, int steps) {
        return Draws.of(COLUMNS, chains(design, steps));
    }

    double[][][] chains(Design design, int steps) {
        return switch (design) {
            case SEPARATE -> separate(1, steps);
            case FOUR_CHAINS -> separate(4, steps / 4);
            case EXCHANGE_BY_STATE -> exchange(steps, false);
            case EXCHANGE_BY_REPLICA -> exchange(steps, true);
            case EXCHANGE_STACKED ->
                new double[][][] {
                    Arrays.stream(exchange(steps, false))
                            .flatMap(Arrays::stream)
                            .toArray(double[][]::new)
                };
            case SIMULATED_TEMPERING -> new double[][][] {wander(steps * betas.length)};
        };
    }

    /** The same rows as source, log_q1 to log_qK. */
    Draws withDensities(double[][][] chains) {
        List<String> names = new ArrayList<>(List.of("source"));
        IntStream.rangeClosed(1, betas.length).forEach(k -> names.add("log_q" + k));
        return Draws.of(
                names,
                Arrays.stream(chains)
                        .map(chain -> Arrays.stream(chain).map(this::densities).toArray(double[][]::new))
                        .toArray(double[][][]::new));
    }

    private double[] densities(double[] row) {
        double[] values = new double[1 + betas.length];
        Arrays.setAll(values, c -> c == 0 ? 1 + Arrays.binarySearch(betas, row[0]) : betas[c - 1] * row[1]);
        return values;
    }

    private double[][][] separate(int each, int steps) {
        double[][][] chains = new double[each * betas.length][steps][];
        for (int chain = 0; chain < chains.length; chain++) {
            double[] x = start(chain / each);
            for (int step = 0; step < steps; step++) {
                chains[chain][step] = new double[] {betas[chain / each], move(x, chain / each, rho)};
            }
        }
        return chains;
    }

    private double[][][] exchange(int steps, boolean byReplica) {
        double[][] x = IntStream.range(0, betas.length).mapToObj(this::start).toArray(double[][]::new);
        int[] replicaAt = IntStream.range(0, betas.length).toArray();
        double[] likelihoods = new double[betas.length];
        double[][][] chains = new double[betas.length][steps][];
        for (int step = 0; step < steps; step++) {
            for (int k = 0; k < betas.length; k++) {
                likelihoods[k] = move(x[replicaAt[k]], k, rho);
                chains[byReplica ? replicaAt[k] : k][step] = new double[] {betas[k], likelihoods[k]};
            }
            for (int k = step % 2; k + 1 < betas.length; k += 2) {
                if (accepts((betas[k + 1] - betas[k]) * (likelihoods[k] - likelihoods[k + 1]))) {
                    int lower = replicaAt[k];
                    replicaAt[k] = replicaAt[k + 1];
                    replicaAt[k + 1] = lower;
                }
            }
        }
        return chains;
    }

    private double[][] wander(int steps) {
        int k = random.nextInt(betas.length);
        double[] x = start(k);
        double[][] chain = new double[steps][];
        for (int step = 0; step < steps; step++) {
            double likelihood = move(x, k, rho);
            chain[step] = new double[] {betas[k], likelihood};
            int next = Math.max(0, Math.min(betas.length - 1, random.nextBoolean() ? k + 1 : k - 1));
            double gain = (betas[next] - betas[k]) * likelihood - logConstant(betas[next]) + logConstant(betas[k]);
            k = accepts(gain) ? next : k;
        }
        return chain;
    }

    private boolean accepts(double logRatio) {
        return random.nextDouble() < Math.exp(logRatio);
    }

    private double[] start(int state) {
        double[] x = new double[DIMENSION];
        move(x, state, 0);
        return x;
    }

    /** Returns the log likelihood at the new point. */
    private double move(double[] x, int state, double memory) {
        double deviation = Math.sqrt((1 - memory * memory) / (1 + PRECISION * betas[state]));
        double squares = 0;
        for (int j = 0; j < DIMENSION; j++) {
            x[j] = memory * x[j] + deviation * random.nextGaussian();
            squares += x[j] * x[j];
        }
        return -PRECISION * squares / 2;
    }
}
