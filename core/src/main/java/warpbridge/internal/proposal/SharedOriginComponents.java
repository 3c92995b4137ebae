package warpbridge.internal.proposal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.math.LowerTriangular;

/**
 * The full components that lie near their mixture's mean. The kernels centre the points once for all of them. Any other
 * component works about its own centre, since digits would cancel about a far origin.
 */
public final class SharedOriginComponents {
    /** In a component's own standard deviations. Its second moments lose under two digits at this distance. */
    private static final double REACH = 6;

    private final double[] origin;
    private final int[] members;
    private final double[][][] whitenings;
    private final double[][] shifts;

    SharedOriginComponents(List<Component> components) {
        origin = new double[components.get(0).centre().length];
        components.forEach(component -> LowerTriangular.addScaled(component.centre(), component.weight(), origin));
        double[][] all = components.stream().map(this::shift).toArray(double[][]::new);
        members = IntStream.range(0, all.length)
                .filter(k -> all[k] != null && LowerTriangular.dot(all[k], all[k], origin.length) <= REACH * REACH)
                .toArray();
        shifts = select(all);
        whitenings = Arrays.stream(members)
                .mapToObj(k -> ((Scale.Full) components.get(k).scale()).whitening())
                .toArray(double[][][]::new);
    }

    /** The origin in a full component's own coordinates, or null for a diagonal one. */
    private double[] shift(Component component) {
        if (!(component.scale() instanceof Scale.Full full)) {
            return null;
        }
        double[] offset = origin.clone();
        LowerTriangular.addScaled(component.centre(), -1, offset);
        return LowerTriangular.times(full.whitening(), offset);
    }

    public double[] origin() {
        return origin;
    }

    public int size() {
        return members.length;
    }

    /** The index in the mixture of the m-th member. */
    public int member(int m) {
        return members[m];
    }

    public boolean holds(int component) {
        return Arrays.binarySearch(members, component) >= 0;
    }

    /** The members' rows of a table that has one for each component. */
    public double[][] select(double[][] rows) {
        double[][] selected = new double[members.length][];
        Arrays.setAll(selected, m -> rows[members[m]]);
        return selected;
    }

    /** Writes the members' rows of squared distances. */
    void distances(double[][] x, int n, double[][] squares) {
        if (members.length > 0) {
            Kernels.best().distances(x, n, origin, whitenings, shifts, select(squares));
        }
    }
}
