package warpbridge.internal.fit;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Scale;

/** Distances and moments against their definitions, for components that share an origin and for one that cannot. */
class ExpectationSumsTest {
    private static final int NEAR = 7;
    private static final int POINTS = 203;

    @ParameterizedTest
    @CsvSource({"1, Infinity, 0", "3, 4, 1e6", "6, Infinity, 1e6", "9, 4, 0"})
    void aSharedOriginCostsNoAccuracy(int d, double degrees, double place) {
        Random random = new Random(d);
        List<Component> components = new ArrayList<>();
        for (int k = 0; k <= NEAR; k++) {
            double size = k == 2 ? 1e-7 : 1;
            double[][] factor = LowerTriangular.zero(d);
            for (double[] row : factor) {
                Arrays.setAll(row, c -> size * (c == row.length - 1 ? 1 : random.nextDouble(-0.3, 0.3)));
            }
            double[] centre = random.doubles(d, place - 1, place + 1).toArray();
            components.add(new Component(1 + k, centre, Scale.full(factor)));
        }
        Mixture mixture = new Mixture(new BaseDensity(d, degrees), components);
        assertEquals(NEAR, mixture.sharedOrigin().size());

        double[][] z = new double[d][];
        Arrays.setAll(z, j -> random.doubles(POINTS, -2, 2).toArray());
        double[][] x = mixture.fromBase(z, random.ints(POINTS, 0, NEAR + 1).toArray());
        double[] weights = random.doubles(POINTS, -0.5, 1).toArray();
        Mixture.At at = mixture.at(x);
        ExpectationSums moments = new ExpectationSums(mixture).add(mixture, x, at, weights);
        for (int k = 0; k <= NEAR; k++) {
            check(mixture, k, x, at, weights, moments);
        }
    }

    private static void check(
            Mixture mixture, int k, double[][] x, Mixture.At at, double[] weights, ExpectationSums moments) {
        int d = x.length;
        Component component = mixture.component(k);
        double[][] whitening = LowerTriangular.inverse(component.scale().factor());
        ExpectationSums expected = new ExpectationSums(mixture);
        for (int i = 0; i < POINTS; i++) {
            int point = i;
            double[] r = new double[d];
            Arrays.setAll(r, j -> x[j][point] - component.centre()[j]);
            double[] z = LowerTriangular.times(whitening, r);
            double square = LowerTriangular.dot(z, z, d);
            assertEquals(square, at.squares()[k][i], 1e-13 * (1 + square));
            double count = weights[i] * at.responsibilities()[k][i];
            double mass =
                    count * (mixture.base().isNormal() ? 1 : mixture.base().precision(square));
            expected.counts[k] += count;
            expected.masses[k] += mass;
            for (int j = 0; j < d; j++) {
                expected.first[k][j] += mass * r[j];
                for (int c = 0; c <= j; c++) {
                    expected.second[k][j][c] += mass * r[j] * r[c];
                }
            }
        }
        double spread = component.scale().spread(0);
        assertEquals(expected.counts[k], moments.counts[k], 1e-12);
        assertEquals(expected.masses[k], moments.masses[k], 1e-12);
        for (int j = 0; j < d; j++) {
            assertEquals(expected.first[k][j], moments.first[k][j], 1e-12 * spread);
            for (int c = 0; c <= j; c++) {
                assertEquals(expected.second[k][j][c], moments.second[k][j][c], 1e-12 * spread * spread);
            }
        }
    }
}
