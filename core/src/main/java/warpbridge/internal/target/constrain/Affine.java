package warpbridge.internal.target.constrain;

import java.util.stream.IntStream;

/** Unbounded elements, as offset + multiplier u. With earlier parameters for the two, this straightens a funnel. */
public record Affine(int size, Expression offset, Expression multiplier) implements Constraint {
    @Override
    public void toNatural(MappedPoint point, int from, int at) {
        for (int i = 0; i < size; i++) {
            double scale = multiplier.at(point.natural, i);
            point.natural[at + i] = offset.at(point.natural, i) + scale * point.free[from + i];
            point.logJacobian += Math.log(scale);
        }
    }

    @Override
    public void toFree(MappedPoint point, int from, int at) {
        for (int i = 0; i < size; i++) {
            double scale = multiplier.at(point.natural, i);
            if (!(scale > 0)) {
                throw new OutsideSupportException(
                        at + i, false, "has a multiplier of " + scale + ", which is not positive");
            }
            point.free[from + i] = (point.natural[at + i] - offset.at(point.natural, i)) / scale;
        }
    }

    @Override
    public IntStream inputs() {
        return IntStream.concat(offset.inputs(), multiplier.inputs());
    }

    @Override
    public void freeGradient(MappedPoint point, int from, int at, double[] slopes, double[] gradient) {
        for (int i = 0; i < size; i++) {
            gradient[from + i] = slopes[at + i] * multiplier.at(point.natural, i);
        }
    }

    @Override
    public boolean usual() {
        return true;
    }
}
