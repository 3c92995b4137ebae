package warpbridge.internal.proposal;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import warpbridge.internal.draws.Points;
import warpbridge.internal.kernel.PerThread;
import warpbridge.internal.math.Tabulate;

/** The density sum_k pi_k |S_k|^-1 phi(S_k^-1 (x - mu_k)) of the paper's section 3.1. */
public final class Mixture implements Serializable {
    private static final ThreadLocal<List<double[]>> SPARE_ROWS = new PerThread<>(ArrayList::new);

    private final BaseDensity base;
    private final List<Component> components;
    private final double[] offsets;
    private transient volatile SharedOriginComponents sharedOrigin;

    /** The weights are scaled to sum to 1. All the scales have one form. */
    public Mixture(BaseDensity base, List<Component> components) {
        double total = components.stream().mapToDouble(Component::weight).sum();
        this.base = base;
        // Weights that already sum to 1 are left alone, so that a stored mixture comes back bit for bit.
        this.components = Math.abs(total - 1) < 1e-14
                ? List.copyOf(components)
                : components.stream().map(c -> c.withWeight(c.weight() / total)).toList();
        offsets = Tabulate.doubles(
                this.components, c -> Math.log(c.weight()) - c.scale().logDeterminant());
    }

    /**
     * A mixture at some points.
     *
     * @param responsibilities {@code [k][i]}: the probability that point i came from component k
     * @param squares {@code [k][i]}: the squared distance of point i from component k
     */
    public record At(double[] logDensity, double[][] responsibilities, double[][] squares) {
        /** The component that a uniform number picks for a point: the paper's random index. */
        public int pick(int point, double uniform) {
            double rest = uniform;
            int picked = 0;
            for (int k = 0; k < responsibilities.length && rest > 0; k++) {
                if (responsibilities[k][point] > 0) {
                    picked = k;
                    rest -= responsibilities[k][point];
                }
            }
            return picked;
        }

        /** The same for every point, without a branch that the processor would mispredict. */
        public int[] pick(double[] uniforms) {
            int[] picked = new int[uniforms.length];
            double[] rest = uniforms.clone();
            for (int k = 0; k < responsibilities.length - 1; k++) {
                double[] shares = responsibilities[k];
                for (int i = 0; i < rest.length; i++) {
                    rest[i] -= shares[i];
                    picked[i] += (int) (Double.doubleToRawLongBits(0 - rest[i]) >>> 63);
                }
            }
            for (int i = 0; i < picked.length; i++) {
                // Shares that round to less than 1 in all must not pick a component that has none.
                while (picked[i] > 0 && !(responsibilities[picked[i]][i] > 0)) {
                    picked[i]--;
                }
            }
            return picked;
        }
    }

    public BaseDensity base() {
        return base;
    }

    public List<Component> components() {
        return components;
    }

    public Component component(int k) {
        return components.get(k);
    }

    public int size() {
        return components.size();
    }

    public int dimension() {
        return base.dimension();
    }

    public String covarianceForm() {
        return isFull() ? "full" : "diagonal";
    }

    public boolean isFull() {
        return component(0).scale() instanceof Scale.Full;
    }

    public SharedOriginComponents sharedOrigin() {
        if (sharedOrigin == null) {
            sharedOrigin = new SharedOriginComponents(components);
        }
        return sharedOrigin;
    }

    public double[] weights() {
        return components.stream().mapToDouble(Component::weight).toArray();
    }

    public Mixture withBase(BaseDensity other) {
        return new Mixture(other, components);
    }

    /** The same density with its scales in the full form. */
    public Mixture asFull() {
        return isFull()
                ? this
                : new Mixture(
                        base,
                        Tabulate.list(
                                components,
                                c -> new Component(
                                        c.weight(),
                                        c.centre(),
                                        Scale.full(c.scale().factor()))));
    }

    /** Best called on some hundreds of points, which stay in the cache. */
    public At at(double[][] x) {
        int n = x[0].length;
        return fill(x, new double[size()][n], new double[size()][n]);
    }

    /**
     * Like {@link #at}, without its cost in memory. The responsibilities and squares may be longer than the points, and last only
     * until this thread next calls this method on any mixture. With a normal base the squares are not kept.
     */
    public At borrowAt(double[][] x) {
        if (x[0].length > Points.SLICE) {
            return at(x);
        }
        int rows = base.isNormal() ? size() : 2 * size();
        List<double[]> spare = SPARE_ROWS.get();
        while (spare.size() < rows) {
            spare.add(new double[Points.SLICE]);
        }
        double[][] all = spare.toArray(new double[0][]);
        return fill(x, Arrays.copyOf(all, size()), Arrays.copyOfRange(all, rows - size(), rows));
    }

    public double[] logDensity(double[][] x) {
        return borrowAt(x).logDensity;
    }

    private At fill(double[][] x, double[][] responsibilities, double[][] squares) {
        int n = x[0].length;
        At at = new At(new double[n], responsibilities, squares);
        sharedOrigin().distances(x, n, squares);
        for (int k = 0; k < size(); k++) {
            if (!sharedOrigin().holds(k)) {
                component(k).scale().distances(x, n, component(k).centre(), at.squares[k]);
            }
        }
        base.mix(squares, n, offsets, responsibilities, at.logDensity);
        return at;
    }

    /** The component that a uniform number picks by the weights alone. */
    public int pick(double uniform) {
        double rest = uniform;
        int k = 0;
        while (k < size() - 1 && rest > component(k).weight()) {
            rest -= component(k++).weight();
        }
        return k;
    }

    /** Sends each base point to its own component. */
    public double[][] fromBase(double[][] z, int[] picked) {
        return byComponent(z, picked, Component::fromBase);
    }

    /** The Warp-U transformation, once each point has its index. */
    public double[][] toBase(double[][] x, int[] picked) {
        return byComponent(x, picked, Component::toBase);
    }

    private double[][] byComponent(double[][] in, int[] picked, BiFunction<Component, double[][], double[][]> map) {
        int[] counts = new int[size()];
        for (int k : picked) {
            counts[k]++;
        }
        double[][] out = null;
        for (int k = 0; k < size(); k++) {
            if (counts[k] == picked.length) {
                return map.apply(component(k), in);
            } else if (counts[k] > 0) {
                int component = k;
                int[] rows = Points.where(picked.length, i -> picked[i] == component);
                out = out == null ? new double[in.length][picked.length] : out;
                double[][] mapped = map.apply(component(k), Points.gather(in, rows));
                for (int j = 0; j < in.length; j++) {
                    for (int i = 0; i < rows.length; i++) {
                        out[j][rows[i]] = mapped[j][i];
                    }
                }
            }
        }
        return out;
    }
}
