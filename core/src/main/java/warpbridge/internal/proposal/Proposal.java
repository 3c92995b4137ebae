package warpbridge.internal.proposal;

import java.io.Serializable;
import java.util.Arrays;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;

/** The fitted density g: a mixture in the coordinates that the marginal warps give. */
public record Proposal(MarginalSplines marginals, Mixture mixture) implements Serializable {
    public static Proposal of(Mixture mixture) {
        return new Proposal(MarginalSplines.NONE, mixture);
    }

    /** l = log q - log g at points whose log q is known. */
    public double[] logRatios(Points points) {
        return points.slices().stream()
                .map(marginals::forward)
                .flatMapToDouble(slice -> {
                    double[] l = slice.logQ().clone();
                    LowerTriangular.addScaled(mixture.logDensity(slice.x()), -1, l);
                    return Arrays.stream(l);
                })
                .toArray();
    }
}
