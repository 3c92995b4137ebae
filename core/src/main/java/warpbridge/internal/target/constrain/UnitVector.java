package warpbridge.internal.target.constrain;

import java.util.Arrays;
import warpbridge.internal.math.Tabulate;

/**
 * A point of the sphere, with surface measure. The direction of u is the direction from the centre, and pi tanh |u|
 * the angle from it, so only the point opposite the centre is cut out, and the tails are exponential.
 *
 * @param mirror the unit normal of the reflection that swaps the centre and the first axis
 */
public record UnitVector(double[] mirror) implements Constraint {

    /** Centred off every axis and diagonal, since those are where models put their mass. */
    public static UnitVector of(int size) {
        double[] centre = new double[size];
        for (int i = 0; i < size; i++) {
            centre[i] = Math.sqrt(i + 2) * (i % 2 == 0 ? 1 : -1);
        }
        return about(centre);
    }

    private static UnitVector about(double[] direction) {
        double[] mirror = normalised(direction);
        mirror[0] -= 1;
        return new UnitVector(normalised(mirror));
    }

    @Override
    public int size() {
        return mirror.length;
    }

    @Override
    public int[] elements() {
        return Constraint.range(1, size());
    }

    @Override
    public void toNatural(MappedPoint point, int from, int at) {
        double radius = norm(point.free, from, size() - 1);
        double rest = Angle.restOfHalfTurn(point, radius);
        double sine = Math.sin(radius < 0.5 ? Math.PI * Math.tanh(radius) : rest);
        double scale = radius == 0 ? Math.PI : sine / radius;
        point.natural[at] = -Math.cos(rest);
        for (int i = 1; i < size(); i++) {
            point.natural[at + i] = scale * point.free[from + i - 1];
        }
        reflect(point.natural, at);
        point.logJacobian += (size() - 2) * Math.log(scale);
    }

    @Override
    public void toFree(MappedPoint point, int from, int at) {
        double[] turned = Arrays.copyOfRange(point.natural, at, at + size());
        Rounding.requireOne(norm(turned, 0, size()), at, "a length");
        reflect(turned, 0);
        double across = norm(turned, 1, size() - 1);
        double radius = Angle.stretch(Math.atan2(across, turned[0]));
        for (int i = 1; i < size(); i++) {
            point.free[from + i - 1] = radius * (across > 0 ? turned[i] / across : 1 / Math.sqrt(size() - 1));
        }
    }

    @Override
    public boolean hasCut() {
        return true;
    }

    /**
     * Centres on the mean direction, unless the cut would then fall among draws, as it does for an axis and its
     * opposite. Then the cut goes where the nearest draw is farthest, among a few candidates.
     */
    @Override
    public Constraint centredOn(double[][] columns, int at) {
        double[] mean = new double[size()];
        for (int i = 0; i < size(); i++) {
            mean[i] = Arrays.stream(columns[at + i]).sum();
        }
        double[] best = normalised(mean);
        if (farthestCosine(best, columns, at) < -0.9) {
            for (int axis = 0; axis < 2 * size(); axis++) {
                double[] candidate = new double[size()];
                candidate[axis / 2] = axis % 2 == 0 ? 1 : -1;
                if (farthestCosine(candidate, columns, at) > Math.max(-0.9, farthestCosine(best, columns, at))) {
                    best = candidate;
                }
            }
        }
        return about(best);
    }

    private static double farthestCosine(double[] centre, double[][] columns, int at) {
        double least = 1;
        for (int draw = 0; draw < columns[at].length; draw++) {
            double cosine = 0;
            for (int i = 0; i < centre.length; i++) {
                cosine += centre[i] * columns[at + i][draw];
            }
            least = Math.min(least, cosine);
        }
        return least;
    }

    private void reflect(double[] values, int at) {
        double along = 0;
        for (int i = 0; i < size(); i++) {
            along += mirror[i] * values[at + i];
        }
        for (int i = 0; i < size(); i++) {
            values[at + i] -= 2 * along * mirror[i];
        }
    }

    /** A vector with no direction becomes zero, which as a mirror reflects nothing. */
    private static double[] normalised(double[] vector) {
        double norm = norm(vector, 0, vector.length);
        return Tabulate.doubles(vector, value -> norm > 1e-100 ? value / norm : 0);
    }

    private static double norm(double[] values, int from, int length) {
        double sum = 0;
        for (int i = from; i < from + length; i++) {
            sum += values[i] * values[i];
        }
        return Math.sqrt(sum);
    }
}
