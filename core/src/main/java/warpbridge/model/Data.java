package warpbridge.model;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.json.Json;
import warpbridge.run.InputException;

/**
 * A model's data by name, in Stan's layout: a matrix is a list of rows. It is immutable: every array that it hands out
 * is a copy, so read them once, outside the function that is called for each point.
 */
public final class Data implements Serializable {
    private static final int NAMES_SHOWN = 20;

    private final Map<String, Object> entries = new LinkedHashMap<>();
    private final String place;

    private Data(Map<?, ?> tree, String place) {
        this.place = place;
        for (Map.Entry<?, ?> entry : tree.entrySet()) {
            Numbers numbers = Numbers.of(entry.getValue());
            entries.put(entry.getKey().toString(), numbers == null ? Json.tree(entry.getValue()) : numbers);
        }
    }

    /**
     * Data from numbers, nested lists or Java arrays.
     *
     * @param place what messages call the data, such as its file's name
     */
    public static Data of(Map<String, ?> tree, String place) {
        return new Data(tree, place);
    }

    /** Reads a JSON object in Stan's layout, where a matrix is a list of rows. */
    public static Data fromJson(String json) {
        if (Json.read(json, "the data") instanceof Map<?, ?> tree) {
            return new Data(tree, "the data");
        }
        throw new InputException("the data", "not a JSON object", "Write it as {\"name\": value, ...}.");
    }

    /** No data. */
    public static Data empty() {
        return new Data(Map.of(), "the data");
    }

    /** These data, with the entries of {@code changes} added or put in place of those with the same names. */
    public Data with(Data changes) {
        Data merged = new Data(Map.of(), place);
        merged.entries.putAll(entries);
        merged.entries.putAll(changes.entries);
        return merged;
    }

    /** The names of the entries. */
    public Set<String> names() {
        return Collections.unmodifiableSet(entries.keySet());
    }

    /** Whether there is an entry of this name that is a number or a rectangular array of numbers. */
    public boolean hasNumbers(String name) {
        return entries.get(name) instanceof Numbers;
    }

    /** Whether all of an entry's numbers were written as integers. */
    public boolean isInteger(String name) {
        return numbers(name).integer();
    }

    /** The length along each index: empty for a number. */
    public int[] shape(String name) {
        return numbers(name).shape().clone();
    }

    /** The elements of an entry of any shape, with the last index varying fastest. */
    public double[] values(String name) {
        return numbers(name).values().clone();
    }

    /** A number that must not be missing. In arrays, a missing value is NaN. */
    public double real(String name) {
        double value = ranked(name, 0).values()[0];
        if (Double.isNaN(value)) {
            throw new InputException(
                    place, "'" + name + "' is null, NA or NaN, but the model needs a number", "Give its value.");
        }
        return value;
    }

    /** The first missing value of each entry that has one, such as {@code y[3]}, counting from 1. */
    public List<String> missing() {
        List<String> missing = new ArrayList<>();
        entries.forEach((name, entry) -> {
            if (entry instanceof Numbers numbers) {
                Variable variable = new Variable(
                        name, Arrays.stream(numbers.shape()).boxed().toList());
                IntStream.range(0, numbers.values().length)
                        .filter(i -> Double.isNaN(numbers.values()[i]))
                        .findFirst()
                        .ifPresent(i -> missing.add(variable.elementName(i)));
            }
        });
        return missing;
    }

    /** One whole number. */
    public int integer(String name) {
        return whole(name, real(name));
    }

    /** A vector of any length. */
    public double[] vector(String name) {
        return ranked(name, 1).values().clone();
    }

    /** A vector that must have this length. */
    public double[] vector(String name, int length) {
        return sized(name, length).values().clone();
    }

    /** A vector of whole numbers, of any length. */
    public int[] integers(String name) {
        return whole(name, vector(name));
    }

    /** Integers that must be this many, each from {@code lowest} to {@code highest}. */
    public int[] integers(String name, int length, int lowest, int highest) {
        int[] integers = whole(name, vector(name, length));
        for (int i = 0; i < length; i++) {
            if (integers[i] < lowest || integers[i] > highest) {
                throw fault(name + "[" + (i + 1) + "] is " + integers[i] + ", but the model needs a value from "
                        + lowest + " to " + highest);
            }
        }
        return integers;
    }

    /** A matrix of any size, as {@code [row][column]}. */
    public double[][] matrix(String name) {
        Numbers numbers = ranked(name, 2);
        return rows(numbers.values(), 0, numbers.shape()[0], numbers.shape()[1]);
    }

    /** A matrix that must have this shape. */
    public double[][] matrix(String name, int rows, int columns) {
        return rows(sized(name, rows, columns).values(), 0, rows, columns);
    }

    /** An array of matrices of any size, as {@code [item][row][column]}. */
    public double[][][] matrices(String name) {
        int[] shape = ranked(name, 3).shape();
        return matrices(name, shape[0], shape[1], shape[2]);
    }

    /** An array of matrices that must have this shape. */
    public double[][][] matrices(String name, int count, int rows, int columns) {
        double[] values = sized(name, count, rows, columns).values();
        double[][][] matrices = new double[count][][];
        for (int i = 0; i < count; i++) {
            matrices[i] = rows(values, i * rows * columns, rows, columns);
        }
        return matrices;
    }

    /** An entry as maps, lists, strings and numbers: the way to text and to ragged arrays. */
    public Object tree(String name) {
        return entry(name) instanceof Numbers numbers ? numbers.tree() : Json.tree(entry(name));
    }

    /** JSON that Stan reads. Equal data give equal text. */
    public String toJson() {
        Map<String, Object> tree = new LinkedHashMap<>();
        for (String name : entries.keySet()) {
            tree.put(name, hasNumbers(name) ? tree(name) : Numbers.forStan(entry(name)));
        }
        return Json.write(tree);
    }

    private Object entry(String name) {
        if (entries.isEmpty()) {
            throw new InputException(
                    place, "the model needs '" + name + "', but has no data", "Give it with the Data argument.");
        } else if (!entries.containsKey(name)) {
            String known = entries.keySet().stream().limit(NAMES_SHOWN).collect(Collectors.joining(", "));
            throw new InputException(
                    place,
                    "the model needs '" + name + "', which is not among the entries (" + known
                            + (entries.size() > NAMES_SHOWN ? ", ...)" : ")"),
                    "Add it, or correct the name in the model.");
        }
        return entries.get(name);
    }

    private Numbers numbers(String name) {
        if (entry(name) instanceof Numbers numbers) {
            return numbers;
        }
        if (entry(name) instanceof String text) {
            throw new InputException(
                    place, "'" + name + "' is the text \"" + text + "\", not a number", "Write it without quotes.");
        }
        throw fault("'" + name + "' holds text or rows of unequal length, but the model needs an array of numbers");
    }

    /** R writes a vector of one element as a number and the other way round, so one element fits any rank. */
    private Numbers ranked(String name, int rank) {
        Numbers numbers = numbers(name);
        if (numbers.shape().length == rank) {
            return numbers;
        } else if (numbers.values().length == 1 || numbers.values().length == 0 && rank > 0) {
            int[] shape = new int[rank];
            Arrays.fill(shape, numbers.values().length);
            return new Numbers(shape, numbers.values(), numbers.integer());
        }
        String wanted = List.of("a number", "a vector", "a matrix", "an array of matrices")
                .get(rank);
        throw fault("'" + name + "' is " + describe(numbers.shape()) + ", but the model needs " + wanted);
    }

    private Numbers sized(String name, int... shape) {
        Numbers numbers = ranked(name, shape.length);
        boolean bothEmpty = numbers.values().length == 0 && shape[0] == 0;
        if (!bothEmpty && !Arrays.equals(numbers.shape(), shape)) {
            throw fault("'" + name + "' is " + describe(numbers.shape()) + ", but the model needs " + describe(shape));
        }
        return numbers;
    }

    private int[] whole(String name, double[] values) {
        int[] integers = new int[values.length];
        for (int i = 0; i < values.length; i++) {
            integers[i] = whole(name, values[i]);
        }
        return integers;
    }

    private int whole(String name, double value) {
        if (value != (int) value) {
            throw fault("'" + name + "' holds " + value + ", but the model needs an integer");
        }
        return (int) value;
    }

    private InputException fault(String cause) {
        return new InputException(place, cause, "Correct the data or the model.");
    }

    private static double[][] rows(double[] values, int from, int count, int length) {
        double[][] rows = new double[count][];
        for (int i = 0; i < count; i++) {
            rows[i] = Arrays.copyOfRange(values, from + i * length, from + (i + 1) * length);
        }
        return rows;
    }

    private static String describe(int[] shape) {
        return switch (shape.length) {
            case 0 -> "a number";
            case 1 -> "a vector of length " + shape[0];
            default -> "an array of shape " + Arrays.toString(shape);
        };
    }
}
