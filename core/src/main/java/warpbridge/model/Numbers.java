package warpbridge.model;

import java.io.Serializable;
import java.lang.reflect.Array;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import warpbridge.internal.json.Json;

/** A number or a rectangular array of numbers, with the last index varying fastest. */
record Numbers(int[] shape, double[] values, boolean integer) implements Serializable {

    /** Null if the tree is ragged or holds text. Null elements become NaN, and booleans 0 and 1. */
    static Numbers of(Object tree) {
        List<Integer> lengths = new ArrayList<>();
        long size = 1;
        List<?> items = items(tree);
        while (items != null) {
            lengths.add(items.size());
            size *= items.size();
            if (size > Integer.MAX_VALUE) {
                return null;
            }
            items = items.isEmpty() ? null : items(items.get(0));
        }
        int[] shape = new int[lengths.size()];
        for (int axis = 0; axis < shape.length; axis++) {
            shape[axis] = lengths.get(axis);
        }
        if (!hasShape(tree, shape, 0)) {
            return null;
        }
        Filler filler = new Filler((int) size);
        return filler.add(tree) ? new Numbers(shape, filler.values, filler.integer) : null;
    }

    /** A list or a Java array as a list, and null for anything else. */
    static List<?> items(Object tree) {
        if (tree instanceof List<?> list) {
            return list;
        } else if (tree == null || !tree.getClass().isArray()) {
            return null;
        }
        return new AbstractList<Object>() {
            @Override
            public Object get(int index) {
                return Array.get(tree, index);
            }

            @Override
            public int size() {
                return Array.getLength(tree);
            }
        };
    }

    private static boolean hasShape(Object tree, int[] shape, int axis) {
        List<?> items = items(tree);
        if (axis == shape.length || items == null) {
            return axis == shape.length && items == null;
        }
        for (Object item : items) {
            if (!hasShape(item, shape, axis + 1)) {
                return false;
            }
        }
        return items.size() == shape[axis];
    }

    /** Nested lists again. What is not finite becomes the text that Stan reads. */
    Object tree() {
        return tree(0, 0, values.length);
    }

    private Object tree(int axis, int from, int size) {
        if (axis < shape.length) {
            return new Elements(this, axis, from, size);
        } else if (integer) {
            return (long) values[from];
        }
        return forStan(values[from]);
    }

    /** The same tree, with what is not finite as the text that Stan reads. */
    static Object forStan(Object tree) {
        if (tree instanceof Map<?, ?> map) {
            Map<Object, Object> copy = new LinkedHashMap<>();
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                copy.put(entry.getKey(), forStan(entry.getValue()));
            }
            return copy;
        } else if (tree instanceof List<?> list) {
            List<Object> copy = new ArrayList<>();
            for (Object item : list) {
                copy.add(forStan(item));
            }
            return copy;
        }
        return tree instanceof Double number && !Double.isFinite(number) ? number.toString() : tree;
    }

    /** A view of one axis, which boxes a number only when it is asked for. */
    private static final class Elements extends AbstractList<Object> implements Json.Plain {
        private final Numbers numbers;
        private final int axis;
        private final int from;
        private final int step;

        Elements(Numbers numbers, int axis, int from, int size) {
            this.numbers = numbers;
            this.axis = axis;
            this.from = from;
            step = size / Math.max(1, numbers.shape[axis]);
        }

        @Override
        public Object get(int index) {
            return numbers.tree(axis + 1, from + Objects.checkIndex(index, size()) * step, step);
        }

        @Override
        public int size() {
            return numbers.shape[axis];
        }
    }

    private static final class Filler {
        private final double[] values;
        private int count;
        private boolean integer = true;

        Filler(int size) {
            values = new double[size];
        }

        boolean add(Object tree) {
            List<?> items = items(tree);
            if (items != null) {
                for (Object item : items) {
                    if (!add(item)) {
                        return false;
                    }
                }
                return true;
            }
            Double value = number(tree);
            if (value == null) {
                return false;
            }
            values[count++] = value;
            integer &=
                    tree instanceof Long || tree instanceof Integer || tree instanceof Short || tree instanceof Boolean;
            return true;
        }

        private static Double number(Object leaf) {
            if (leaf instanceof Number number) {
                return number.doubleValue();
            } else if (leaf instanceof Boolean flag) {
                return flag ? 1.0 : 0.0;
            }
            return switch (String.valueOf(leaf).toLowerCase(Locale.ROOT)) {
                case "nan", "na", "null" -> Double.NaN;
                case "inf", "+inf", "infinity", "+infinity" -> Double.POSITIVE_INFINITY;
                case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
                default -> null;
            };
        }
    }
}
