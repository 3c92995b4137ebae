package warpbridge.internal.multistate;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.Draws;
import warpbridge.WarpBridge;
import warpbridge.internal.multistate.TemperedNormal.Design;
import warpbridge.run.Bridge;
import warpbridge.run.InputException;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** Ladders of normal densities, whose constants have closed forms. */
class MultistateBridgeTest {
    private static final Settings DEFAULTS = Settings.defaults();
    private static final Settings INDEPENDENT = DEFAULTS.withIndependent(true);

    /** A state whose density is exp(level) times the normal density. */
    private record Well(double mean, double sd, double level, int draws) {
        double logQ(double x) {
            return level - Math.pow((x - mean) / sd, 2) / 2 - Math.log(sd * Math.sqrt(2 * Math.PI));
        }
    }

    private static List<Well> wells(int draws, double... means) {
        return new ArrayList<>(Arrays.stream(means)
                .mapToObj(mean -> new Well(mean, 1, mean, draws))
                .toList());
    }

    private static double[][] rows(List<Well> wells, long seed) {
        Random random = new Random(seed);
        List<double[]> rows = new ArrayList<>();
        for (int k = 0; k < wells.size(); k++) {
            for (int i = 0; i < wells.get(k).draws; i++) {
                double x = wells.get(k).mean + wells.get(k).sd * random.nextGaussian();
                double[] row = new double[1 + wells.size()];
                Arrays.setAll(row, c -> c == 0 ? 0 : wells.get(c - 1).logQ(x));
                row[0] = k + 1;
                rows.add(row);
            }
        }
        return rows.toArray(double[][]::new);
    }

    private static Draws table(double[]... rows) {
        return Draws.of(
                IntStream.range(0, rows[0].length)
                        .mapToObj(c -> c == 0 ? "source" : "log_q" + c)
                        .toList(),
                rows);
    }

    private static Result bridge(List<Well> wells) {
        return WarpBridge.bridge(table(rows(wells, 1)), DEFAULTS);
    }

    private static double[] states(Result result, String field) {
        return ((List<?>) result.details().get("states"))
                .stream()
                        .mapToDouble(state -> ((Number) ((Map<?, ?>) state).get(field)).doubleValue())
                        .toArray();
    }

    private static double[][] matrix(Result result, String name) {
        return ((List<?>) result.details().get(name))
                .stream()
                        .map(row -> ((List<?>) row)
                                .stream().mapToDouble(value -> (Double) value).toArray())
                        .toArray(double[][]::new);
    }

    private static List<String> codes(Result result) {
        return result.warnings().stream().map(Warning::code).distinct().toList();
    }

    private static void assertSays(String words, Result result) {
        assertTrue(result.warnings().get(0).message().contains(words), result.warnings()::toString);
    }

    /** States in any order, of any sizes and at any levels, some of them with no draws. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
    void theEstimatesSolveTheEquationsAndLieNearTheLevels(int seed) {
        Random random = new Random(seed);
        List<Well> wells = new ArrayList<>();
        for (int k = 0; k < 2 * seed + 1; k++) {
            int draws = k % 4 == 1 ? 0 : 500 + random.nextInt(4000);
            wells.add(new Well(1.5 * k, 1 + random.nextDouble(), Math.pow(5, seed) * random.nextGaussian(), draws));
        }
        Collections.shuffle(wells, random);
        double[][] rows = rows(wells, seed);
        Result result = WarpBridge.bridge(table(rows), DEFAULTS);
        double[] ratios = states(result, "log_ratio");
        double[] errors = states(result, "standard_error");
        // Equation 11 of Shirts and Chodera (2008): each state's weights sum to 1.
        double[] sums = new double[wells.size()];
        for (double[] row : rows) {
            double own = row[(int) row[0]] - ratios[(int) row[0] - 1];
            double mixture = IntStream.range(0, sums.length)
                    .mapToDouble(k -> wells.get(k).draws * Math.exp(row[k + 1] - ratios[k] - own))
                    .sum();
            Arrays.setAll(sums, k -> sums[k] + Math.exp(row[k + 1] - ratios[k] - own) / mixture);
        }
        double[][] covariance = matrix(result, "covariance");
        for (int k = 0; k < sums.length; k++) {
            assertEquals(1, sums[k], 1e-9);
            assertEquals(wells.get(k).level - wells.get(0).level, ratios[k], 4 * errors[k]);
            assertEquals(errors[k], Math.sqrt(covariance[k][k]), 1e-12);
            assertEquals(1, Arrays.stream(matrix(result, "overlaps")[k]).sum(), 1e-4);
        }
        assertTrue(Arrays.stream(new EigenDecomposition(MatrixUtils.createRealMatrix(covariance)).getRealEigenvalues())
                .allMatch(value -> value > -1e-15));
        assertEquals(-ratios[sums.length - 1], result.estimate());
        assertEquals(List.of(), result.warnings());
        assertTrue((Integer) result.details().get("newton_passes") <= 4);
    }

    @Test
    void twoStatesGiveBennettsAnswerInEitherFormAndWithAnIdleThird() {
        double[][] rows = rows(wells(1000, 0, 2), 1);
        double[] differences =
                Arrays.stream(rows).mapToDouble(row -> row[1] - row[2]).toArray();
        double[][] first = {Arrays.copyOf(differences, 1000)};
        double[][] second = {Arrays.copyOfRange(differences, 1000, 2000)};
        Result pair = WarpBridge.bridge(table(rows), DEFAULTS);
        assertEquals(WarpBridge.bridge(first, second, DEFAULTS).estimate(), pair.estimate());
        assertArrayEquals(new double[] {0, -pair.estimate()}, states(pair, "log_ratio"));

        Result bennett = WarpBridge.bridge(first, second, INDEPENDENT);
        Result three = WarpBridge.bridge(
                table(Arrays.stream(rows)
                        .map(row -> new double[] {row[0], row[1], row[2], row[2]})
                        .toArray(double[][]::new)),
                INDEPENDENT);
        assertEquals(bennett.estimate(), three.estimate(), 1e-8);
        assertEquals(1, three.standardError() / bennett.standardError(), 0.02);
        assertEquals(matrix(bennett, "overlaps")[0][1], matrix(three, "overlaps")[0][1], 1e-6);
    }

    @Test
    void aTemperedRunGivesTheMarginalLikelihoodAsItsDensitiesDo() {
        TemperedNormal model = new TemperedNormal(6, 0.7, 1);
        double[][][] chains = model.chains(Design.EXCHANGE_BY_REPLICA, 3000);
        Result tempered = WarpBridge.bridge(Draws.of(TemperedNormal.COLUMNS, chains), DEFAULTS);
        Result spelled = WarpBridge.bridge(model.withDensities(chains), DEFAULTS);
        assertEquals(TemperedNormal.LOG_CONSTANT, tempered.estimate(), 4 * tempered.standardError());
        assertEquals("log_constant", tempered.quantity());
        assertEquals(model.beta(2), states(tempered, "beta")[2]);
        assertEquals(-spelled.estimate(), tempered.estimate(), 1e-9);
        assertEquals(spelled.standardError(), tempered.standardError(), 1e-9);
        assertEquals(List.of(), tempered.warnings());
    }

    @Test
    void aLadderThatStopsShortSaysWhatItLacks() {
        TemperedNormal model = new TemperedNormal(6, 0, 1);
        double[][][] chains = model.chains(Design.SEPARATE, 2000);
        Result result = WarpBridge.bridge(Draws.of(TemperedNormal.COLUMNS, Arrays.copyOfRange(chains, 1, 6)), DEFAULTS);
        assertEquals(
                TemperedNormal.LOG_CONSTANT - TemperedNormal.logConstant(model.beta(1)),
                result.estimate(),
                4 * result.standardError());
        assertEquals(List.of("no-prior-draws"), codes(result));
        // Beta times the mean log likelihood is -100 beta / (1 + 50 beta) = -1.09.
        assertTrue(result.warnings().get(0).message().matches(".*at most about -1\\.[01].*"));
        assertEquals("log_ratio", result.quantity());
        assertEquals(
                List.of("last-beta-not-one"),
                codes(WarpBridge.bridge(Draws.of(TemperedNormal.COLUMNS, Arrays.copyOf(chains, 5)), DEFAULTS)));
    }

    @Test
    void aLikelihoodThatIsZeroOnHalfOfThePriorHalvesTheConstant() {
        double[][][] chains = new TemperedNormal(6, 0, 2).chains(Design.SEPARATE, 4000);
        Random random = new Random(1);
        Arrays.stream(chains[0]).filter(row -> random.nextBoolean()).forEach(row -> row[1] = Double.NEGATIVE_INFINITY);
        Result result = WarpBridge.bridge(Draws.of(TemperedNormal.COLUMNS, chains), DEFAULTS);
        assertEquals(TemperedNormal.LOG_CONSTANT - Math.log(2), result.estimate(), 4 * result.standardError());
        assertEquals(List.of(), result.warnings());
    }

    @Test
    void weightsCountAsRepeats() {
        double[][] rows = rows(wells(1500, 0, 1, 2), 1);
        // Within each state, a draw with a high density has 3 times the weight and a third of the chance to be kept.
        double[][] kept = IntStream.range(0, rows.length)
                .filter(i -> rows[i][1] < -2 || i % 3 == 0)
                .mapToObj(i -> rows[i])
                .toArray(double[][]::new);
        double[] weights =
                Arrays.stream(kept).mapToDouble(row -> row[1] < -2 ? 1 : 3).toArray();
        Result result = WarpBridge.bridge(table(kept).withWeights(weights), DEFAULTS);
        assertEquals(-2, result.estimate(), 4 * result.standardError());
        assertTrue(Math.abs(WarpBridge.bridge(table(kept), DEFAULTS).estimate() + 2) > 4 * result.standardError());
    }

    @ParameterizedTest
    @ValueSource(doubles = {7.5, 12, 100, 1e5})
    void aGapIsUnreliableAndNamesItsTwoSides(double gap) {
        Result result = bridge(wells(3000, 0, 2 + gap, 1, 2, 3 + gap));
        assertEquals(List.of("ladder-gap"), codes(result));
        assertEquals(Verdict.UNRELIABLE, result.verdict());
        assertSays("join state 2 to state 4", result);
        assertTrue(result.standardError() > 0.5 && result.standardError() <= 100, result::toString);
        assertEquals(2, states(result, "log_ratio")[3], 4 * states(result, "standard_error")[3]);
        assertTrue(states(result, "standard_error")[3] < 0.1);
    }

    @Test
    void statesWithNoCommonSupportAreAGap() {
        double[][] rows = rows(wells(300, 0, 1, 2), 1);
        for (double[] row : rows) {
            Arrays.fill(row, row[0] == 3 ? 1 : 3, row[0] == 3 ? 3 : 4, Double.NEGATIVE_INFINITY);
        }
        assertSays("join state 2 to state 3", WarpBridge.bridge(table(rows), DEFAULTS));
    }

    @Test
    void aThinLinkIsWarnedOf() {
        assertEquals(List.of("weak-link"), codes(bridge(wells(2000, 0, 1, 6.1))));
    }

    @ParameterizedTest
    @CsvSource({"1.3,1,", "1,1.8,uneven-weights", "9,1,state-not-reached", "1000,1,state-not-reached"})
    void aStateWithNoDrawsIsJudgedByItsWeights(double mean, double sd, String code) {
        List<Well> wells = wells(20_000, 0, 1);
        wells.add(new Well(mean, sd, 5, 0));
        assertEquals(Stream.ofNullable(code).toList(), codes(bridge(wells)));
    }

    @Test
    void energiesGivenAsLogDensitiesAreUnreliable() {
        double[][] rows = rows(wells(1000, 0, 1, 2), 1);
        Arrays.stream(rows).forEach(row -> Arrays.setAll(row, c -> c == 0 ? row[0] : -row[c]));
        assertEquals(List.of("wrong-density"), codes(WarpBridge.bridge(table(rows), DEFAULTS)));
    }

    @Test
    void aStateThatDriftsIsNamed() {
        double[][][] chains = new TemperedNormal(6, 0, 1).chains(Design.SEPARATE, 1000);
        Arrays.sort(chains[3], (left, right) -> Double.compare(left[1], right[1]));
        Result result = WarpBridge.bridge(Draws.of(TemperedNormal.COLUMNS, chains), DEFAULTS);
        assertTrue(result.warnings().toString().matches(".*R-hat .* at beta 0\\.19.*"), result.warnings()::toString);
    }

    @Test
    void copiesOfAChainDoNotShrinkTheError() {
        double[][][] chains = new TemperedNormal(6, 0.8, 1).chains(Design.EXCHANGE_STACKED, 4000);
        double once = WarpBridge.bridge(Draws.of(TemperedNormal.COLUMNS, chains), DEFAULTS)
                .standardError();
        Draws copies = Draws.of(TemperedNormal.COLUMNS, chains[0], chains[0], chains[0]);
        assertEquals(1, WarpBridge.bridge(copies, DEFAULTS).standardError() / once, 0.05);
    }

    @Test
    void whatCannotBeBridgedIsRefused() {
        double[][] rows = rows(wells(50, 0, 1, 2), 1);
        assertRefused("Use Bridge.OPTIMAL", table(rows), DEFAULTS.withBridge(Bridge.GEOMETRIC));
        rows[60][2] = Double.NEGATIVE_INFINITY;
        assertRefused("chain 1, draw 61: log_q2 is -inf", table(rows), DEFAULTS);
        double[][] unseen = Arrays.copyOf(rows, 50);
        Arrays.stream(unseen).forEach(row -> row[3] = Double.NEGATIVE_INFINITY);
        assertRefused("state 3 has no draws, and its density is zero", table(unseen), DEFAULTS);
        assertRefused("every row has beta 1", Draws.of(TemperedNormal.COLUMNS, new double[][] {{1, -2}}), DEFAULTS);
        double[][] annealed = IntStream.range(0, 1001)
                .mapToObj(i -> new double[] {i / 1000.0, -1})
                .toArray(double[][]::new);
        assertRefused("more states than the limit", Draws.of(TemperedNormal.COLUMNS, annealed), DEFAULTS);
    }

    private static void assertRefused(String words, Draws values, Settings settings) {
        String message = assertThrows(InputException.class, () -> WarpBridge.bridge(values, settings))
                .getMessage();
        assertTrue(message.contains(words), message);
    }
}
