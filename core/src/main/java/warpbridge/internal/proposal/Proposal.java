package warpbridge.internal.proposal;

import java.io.Serializable;
import java.util.Arrays;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;

/** The density g that q is bridged with: g(x) = mixture(T(x)) |dT/dx|, for any transport T. It integrates to 1. */
public record Proposal(Transport transport, Mixture mixture) implements Serializable {
    public static Proposal of(Mixture mixture) {
        return new Proposal(MarginalSplines.IDENTITY, mixture);
    }

    /** l = log q - log g at points whose log q is known. */
    public double[] logRatios(Points points) {
        return points.slices().stream()
                .map(transport::forward)
                .flatMapToDouble(slice -> {
                    double[] l = slice.logQ().clone();
                    LowerTriangular.addScaled(mixture.logDensity(slice.x()), -1, l);
                    return Arrays.stream(l);
                })
                .toArray();
    }
}
