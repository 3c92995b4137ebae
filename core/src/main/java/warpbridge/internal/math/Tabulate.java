package warpbridge.internal.math;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.ToDoubleFunction;

/** Arrays, lists and sums of a function's values, as R's sapply gives them. They are plain loops, which a cold JVM runs faster than streams. */
public final class Tabulate {
    private Tabulate() {}

    /** The values at 0 to n - 1. */
    public static double[] doubles(int n, IntToDoubleFunction f) {
        double[] values = new double[n];
        Arrays.setAll(values, f);
        return values;
    }

    public static double[] doubles(double[] x, DoubleUnaryOperator f) {
        return doubles(x.length, i -> f.applyAsDouble(x[i]));
    }

    public static <T> double[] doubles(Collection<T> items, ToDoubleFunction<? super T> f) {
        Iterator<T> next = items.iterator();
        return doubles(items.size(), i -> f.applyAsDouble(next.next()));
    }

    public static <T> double[] doubles(T[] items, ToDoubleFunction<? super T> f) {
        return doubles(items.length, i -> f.applyAsDouble(items[i]));
    }

    public static int[] ints(int n, IntUnaryOperator f) {
        int[] values = new int[n];
        Arrays.setAll(values, f);
        return values;
    }

    public static double[][] rows(int n, IntFunction<double[]> f) {
        double[][] values = new double[n][];
        Arrays.setAll(values, f);
        return values;
    }

    /** It cannot be changed. */
    public static <R> List<R> list(int n, IntFunction<R> f) {
        List<R> values = new ArrayList<>(n);
        for (int i = 0; i < n; i++) {
            values.add(f.apply(i));
        }
        return Collections.unmodifiableList(values);
    }

    public static <T, R> List<R> list(Collection<T> items, Function<? super T, R> f) {
        Iterator<T> next = items.iterator();
        return list(items.size(), i -> f.apply(next.next()));
    }

    /** With Kahan's compensation, as a stream adds. */
    public static double sum(int n, IntToDoubleFunction f) {
        return Arrays.stream(doubles(n, f)).sum();
    }

    public static <T> double sum(Collection<T> items, ToDoubleFunction<? super T> f) {
        return Arrays.stream(doubles(items, f)).sum();
    }
}
