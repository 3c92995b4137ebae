package warpbridge.internal.target;

import java.io.Serializable;
import java.util.List;
import warpbridge.run.Warning;

/** Log q on the natural scale, wherever it is computed. Several threads call one instance at once. */
public interface Density extends Serializable {
    /**
     * Evaluates points that lie one after another in {@code rows}.
     *
     * @param lenient whether a point at which the model fails gives NaN. Otherwise a {@link Fault} is thrown
     */
    double[] at(double[] rows, int count, boolean lenient);

    /** The same for points that are given as {@code [element][point]}, and strictly. */
    default double[] at(double[][] columns) {
        int count = columns[0].length;
        double[] rows = new double[count * columns.length];
        for (int j = 0; j < columns.length; j++) {
            double[] column = columns[j];
            for (int i = 0; i < count; i++) {
                rows[i * columns.length + j] = column[i];
            }
        }
        return at(rows, count, false);
    }

    default boolean hasGradient() {
        return false;
    }

    /** For each point, log q and then its derivative for each element. A point at which the model fails gives NaN. */
    default double[] withGradient(double[] rows, int count) {
        throw new UnsupportedOperationException("the model has no gradient");
    }

    /** See {@link Target#warnings}. */
    default List<Warning> warnings() {
        return List.of();
    }

    /** The model failed at one point, or in a call on several. The target adds the point's values. */
    final class Fault extends RuntimeException {
        private final String place;
        private final String remedy;
        private final int point;

        public Fault(String place, String cause, int point) {
            this(place, cause, "Correct the model.", point);
        }

        public Fault(String place, String cause, String remedy, int point) {
            super(cause, null, false, false);
            this.remedy = remedy;
            this.place = place;
            this.point = point;
        }

        String place() {
            return place;
        }

        public String remedy() {
            return remedy;
        }

        int point() {
            return point;
        }
    }
}
