package warpbridge;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import warpbridge.internal.draws.ArrayDraws;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.run.InputException;

/** Draws in memory: chains of rows, with named columns. The arrays are not copied, so leave them alone during a run. */
public final class Draws {
    private final List<String> names;
    private final double[][][] chains;
    private final double[][] weights;

    private Draws(List<String> names, double[][][] chains, double[][] weights) {
        this.names = names;
        this.chains = chains;
        this.weights = weights;
    }

    /**
     * @param names of the columns, as {@code mu}, {@code eta[1]} or {@code Sigma[1,2]}, counting from 1. A column
     *     {@code divergent__} marks divergent transitions with 1
     * @param chains each is {@code [draw][column]}, without warm-up
     */
    public static Draws of(List<String> names, double[][]... chains) {
        if (chains.length == 0 || Arrays.stream(chains).anyMatch(chain -> chain.length == 0)) {
            throw new InputException("draws", "there is no chain, or an empty one", "Give chains that hold draws.");
        }
        for (int chain = 0; chain < chains.length; chain++) {
            for (int draw = 0; draw < chains[chain].length; draw++) {
                if (chains[chain][draw].length != names.size()) {
                    throw new InputException(
                            place(chain, draw),
                            "it has " + chains[chain][draw].length + " values for " + names.size() + " names",
                            "Give each chain as [draw][column].");
                }
            }
        }
        return new Draws(List.copyOf(names), chains.clone(), null);
    }

    /** The same draws with a repeat count or an importance weight each, as {@code [chain][draw]}. */
    public Draws withWeights(double[]... values) {
        for (int chain = 0; chain < chains.length; chain++) {
            if (values.length != chains.length
                    || values[chain].length != chains[chain].length
                    || !Arrays.stream(values[chain]).allMatch(w -> w >= 0 && Double.isFinite(w))) {
                throw new InputException(
                        "the weights of chain " + (chain + 1),
                        "they do not match its draws",
                        "Give each draw one finite weight of zero or more.");
            }
        }
        return new Draws(names, chains, values.clone());
    }

    /** The columns' names. */
    public List<String> names() {
        return names;
    }

    /** The number of chains. */
    public int chains() {
        return chains.length;
    }

    /** One chain, counting from 0, as {@code [draw][column]}. */
    public double[][] chain(int chain) {
        return chains[chain];
    }

    /** One chain's weights, which are 1 unless they were given. */
    public double[] weights(int chain) {
        return weights == null
                ? Arrays.stream(chains[chain]).mapToDouble(row -> 1).toArray()
                : weights[chain];
    }

    DrawSource source(List<Variable> variables) {
        Map<String, Integer> positions = new HashMap<>();
        for (int column = 0; column < names.size(); column++) {
            positions.merge(names.get(column).replace(" ", ""), column, (first, second) -> -1);
        }
        List<String> wanted = Variable.columnNames(variables);
        double[][][] columns = new double[chains.length][wanted.size()][];
        for (int c = 0; c < wanted.size(); c++) {
            Integer position = positions.get(wanted.get(c));
            if (position == null || position < 0) {
                throw new InputException(
                        "draws",
                        (position == null ? "no column is named " : "two columns are named ") + wanted.get(c),
                        "Give one column for each element of each parameter, counting from 1.");
            }
            for (int chain = 0; chain < chains.length; chain++) {
                columns[chain][c] = column(chain, position);
            }
        }

        return new ArrayDraws(columns, weights, Layout.Order.CHAINS, divergences(), new LocalEngine());
    }

    private long divergences() {
        int column = names.indexOf("divergent__");
        return column < 0
                ? 0
                : Arrays.stream(chains)
                        .flatMap(Arrays::stream)
                        .filter(row -> row[column] == 1)
                        .count();
    }

    private double[] column(int chain, int position) {
        double[] values = new double[chains[chain].length];
        for (int draw = 0; draw < values.length; draw++) {
            values[draw] = chains[chain][draw][position];
            if (!Double.isFinite(values[draw])) {
                throw new InputException(
                        place(chain, draw), names.get(position) + " is " + values[draw], "Give finite draws.");
            }
        }
        return values;
    }

    private static String place(int chain, int draw) {
        return "chain " + (chain + 1) + ", draw " + (draw + 1);
    }
}
