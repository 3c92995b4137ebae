package warpbridge.speed;

import java.util.Arrays;
import smile.math.blas.BLAS;
import smile.math.matrix.Matrix;
import smile.stat.distribution.MultivariateExponentialFamilyMixture;
import smile.stat.distribution.MultivariateGaussianDistribution;
import smile.stat.distribution.MultivariateMixture.Component;
import warpbridge.speed.MixtureInput.Normal;

/** One iteration of the EM behind Smile's {@code MultivariateGaussianMixture}. */
final class SmileEm implements Contender {
    private final MixtureInput input;
    private final double[][] rows;

    SmileEm(MixtureInput input) {
        this.input = input;
        rows = input.rows(0, input.size());
    }

    @Override
    public Lap run() {
        Component[] start = input.start().stream().map(SmileEm::component).toArray(Component[]::new);
        long began = System.nanoTime();
        Component[] next = MultivariateExponentialFamilyMixture.fit(rows, start, 0, 1, 0).components;
        return Lap.since(
                began,
                Normal.flatten(Arrays.stream(next)
                        .map(c -> new Normal(
                                c.priori,
                                c.distribution.mean(),
                                c.distribution.cov().toArray()))));
    }

    private static Component component(Normal normal) {
        return new Component(
                normal.weight(), new MultivariateGaussianDistribution(normal.mean(), new Matrix(normal.covariance())));
    }

    @Override
    public String note() {
        return "Smile on " + BLAS.engine.getClass().getSimpleName();
    }
}
