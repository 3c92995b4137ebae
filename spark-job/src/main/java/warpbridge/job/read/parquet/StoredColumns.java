package warpbridge.job.read.parquet;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import warpbridge.job.read.table.Interner;

/**
 * Where a file keeps the selected columns. Files that agree share one instance, in every process.
 *
 * @param leaves for each selected column, the index of its leaf, or -1 less its index among the partition's values
 * @param elements for each selected column, its place within a row's lists
 * @param shapes of the leaves that hold lists
 */
record StoredColumns(int[] leaves, int[] elements, Map<Integer, List<Integer>> shapes) implements Serializable {
    private static final Interner<StoredColumns> KNOWN = new Interner<>();

    StoredColumns shared() {
        return KNOWN.intern(this);
    }

    private Object readResolve() {
        return shared();
    }

    int[] shape(int leaf) {
        return shapes.getOrDefault(leaf, List.of()).stream()
                .mapToInt(length -> length)
                .toArray();
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof StoredColumns that
                && Arrays.equals(leaves, that.leaves)
                && Arrays.equals(elements, that.elements)
                && shapes.equals(that.shapes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(leaves);
    }
}
