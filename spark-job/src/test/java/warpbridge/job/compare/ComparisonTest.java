package warpbridge.job.compare;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.json.Json;
import warpbridge.model.Data;
import warpbridge.run.InputException;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

class ComparisonTest {
    private static Map<String, Object> tree(double estimate, double error) {
        return new HashMap<>(Map.of(
                "format",
                1L,
                "quantity",
                "log_constant",
                "estimate",
                estimate,
                "standard_error",
                error,
                "verdict",
                "ok"));
    }

    private static Entry entry(String name, double estimate, double error) {
        return Entry.of(name, name, tree(estimate, error));
    }

    private static Entry run(String name, double estimate, String model, String data) {
        Map<String, Object> tree = tree(estimate, 0.01);
        Object arrays = DataDigests.of(Data.fromJson(data.replace('\'', '"')));
        tree.put("run", Map.of("fingerprints", Map.of("model", model, "data", data, "arrays", arrays)));
        return Entry.of(name, name, tree);
    }

    private static List<String> codes(Entry... entries) {
        return Comparison.of(List.of(entries), List.of()).warnings().stream()
                .map(Warning::code)
                .toList();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, -1e5, 1e7})
    void twoModelsFollowTheClosedFormsAtAnyScale(double shift) {
        Comparison comparison = Comparison.of(
                List.of(entry("a", shift, 0.03), entry("b", shift + Math.log(4), 0.04)), List.of(3.0, 1.0));
        Comparison.Model second = comparison.models().get(1);
        assertEquals(Math.log(4), second.logBayesFactor(), 1e-8);
        assertEquals(0.05, second.logBayesFactorError(), 1e-12);
        assertEquals(0.25, second.prior());
        assertEquals(4.0 / 7, second.probability(), 1e-8);
        assertEquals(4.0 / 7 * 3 / 7 * 0.05, second.probabilityError(), 1e-8);
        assertEquals(1, second.rank());
        assertEquals(0, comparison.models().get(0).logBayesFactorError());
        assertEquals(Verdict.OK, comparison.verdict());
    }

    @Test
    void intervalsOfProbabilitiesCoverInSimulation() {
        double[] constants = {0.5, 0.3, 0.2};
        double[] errors = {0.05, 0.2, 0.1};
        int runs = 4000;
        int[] covered = new int[3];
        Random random = new Random(1);
        for (int run = 0; run < runs; run++) {
            List<Entry> entries = IntStream.range(0, 3)
                    .mapToObj(
                            i -> entry("m" + i, Math.log(constants[i]) + errors[i] * random.nextGaussian(), errors[i]))
                    .toList();
            List<Comparison.Model> models = Comparison.of(entries, List.of()).models();
            for (int i = 0; i < 3; i++) {
                List<Double> interval = models.get(i).probabilityInterval();
                covered[i] += interval.get(0) < constants[i] && constants[i] < interval.get(1) ? 1 : 0;
            }
        }
        for (int count : covered) {
            assertEquals(0.95, (double) count / runs, 4 * Math.sqrt(0.95 * 0.05 / runs));
        }
    }

    @Test
    void aHopelessModelNeitherOverflowsNorHidesTheOthers() {
        Comparison comparison = Comparison.of(
                List.of(entry("a", -5000, 0.1), entry("b", 0, 0.1), entry("c", Math.log(3), 0.1)), List.of());
        assertArrayEquals(
                new double[] {0, 0.25, 0.75},
                comparison.models().stream()
                        .mapToDouble(Comparison.Model::probability)
                        .toArray(),
                1e-9);
        assertTrue(new ComparisonView(comparison).html(Map.of()).contains("2.97e+2171"));
    }

    @Test
    void saysWhenARankingLiesWithinTheNoise() {
        assertEquals(
                List.of("ranking_within_noise"),
                codes(entry("a", 0, 0.03), entry("far", -9, 0.1), entry("b", 0.09, 0.04)));
        assertEquals(List.of(), codes(entry("a", 0, 0.03), entry("b", 0.11, 0.04)));
        List<Entry> evenedByThePrior = List.of(entry("a", 0, 0.01), entry("b", Math.log(3), 0.01));
        assertEquals(
                Verdict.WARNING,
                Comparison.of(evenedByThePrior, List.of(0.75, 0.25)).verdict());
    }

    @ParameterizedTest
    @EnumSource(names = {"WARNING", "UNRELIABLE"})
    void carriesAVerdictForwardWithOrWithoutItsWarnings(Verdict verdict) {
        Map<String, Object> tree = tree(-3, 0.1);
        tree.put("verdict", Json.tree(verdict));
        assertEquals(
                verdict,
                Comparison.of(List.of(entry("a", 0, 0.1), Entry.of("b", "b", tree)), List.of())
                        .verdict());
        tree.put("warnings", List.of(Map.of("code", "rhat", "message", "Run longer.")));
        assertEquals(
                List.of(new Warning("rhat", "b: Run longer.", verdict)),
                Comparison.of(List.of(entry("a", 0, 0.1), Entry.of("b", "b", tree)), List.of())
                        .warnings());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "{'y': [3, 2.0, 1], 'x': [7, 8, 9]} | ",
                "{'outcome': [1, 2, 3]} | ",
                "{'n': 3} | ",
                "{'y': [1, 2, 4], 'x': [4, 5, 6]} | different_data",
                "{'z': [1, 2]} | different_data"
            })
    void noticesDifferentObservationsButNotDifferentCovariates(String data, String code) {
        assertEquals(
                code == null ? List.of() : List.of(code),
                codes(run("a", 0, "A", "{'y': [1, 2, 3], 'x': [4, 5, 6]}"), run("b", 1, "B", data)));
    }

    @Test
    void noticesOneModelGivenTwice() {
        assertTrue(codes(entry("a", 0, 0.1), entry("a", 0, 0.1)).contains("same_model"));
        assertEquals(List.of("same_model"), codes(run("a", 0, "A", "{}"), run("b", 0.04, "A", "{}")));
        assertEquals(List.of("repeats_disagree"), codes(run("a", 0, "A", "{}"), run("b", 1, "A", "{}")));
        assertEquals(List.of(), codes(run("a", 0, "A", "{'k': 1}"), run("b", 1, "A", "{'k': 2}")));
    }

    @ParameterizedTest
    @CsvSource({
        "format, 2, has format 2",
        "format, null, not a WarpBridge estimate",
        "quantity, '\"log_ratio\"', a ratio of two constants",
        "models, [], a comparison",
        "estimate, null, no usable estimate",
        "standard_error, -1, no usable standard_error",
        "standard_error, null, no usable standard_error",
        "verdict, '\"fine\"', no usable verdict"
    })
    void refusesWhatIsNotAFinishedEstimate(String field, String value, String cause) {
        Map<String, Object> tree = tree(0, 0.1);
        tree.put(field, Json.read(value, "test"));
        String message = assertThrows(InputException.class, () -> Entry.of("a", "out/a", tree))
                .getMessage();
        assertTrue(message.startsWith("out/a: ") && message.contains(cause), message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"1", "1 1 1", "1 0", "-1 -1", "1 NaN", "1 Infinity"})
    void refusesBadPriors(String weights) {
        List<Double> prior =
                Arrays.stream(weights.split(" ")).map(Double::valueOf).toList();
        assertThrows(InputException.class, () -> Comparison.of(List.of(entry("a", 0, 1), entry("b", 1, 1)), prior));
    }

    @Test
    void namesStayTextInThePage() {
        String name = "<img src=x onerror=alert(1)>";
        Comparison comparison = Comparison.of(List.of(entry(name, 1, 0.5), entry("b", 0.9, 0.5)), List.of());
        Document page = Jsoup.parse(new ComparisonView(comparison).html(Map.of()));
        assertEquals(List.of(name, "b"), page.select("td.name > :first-child").eachText());
        assertEquals(0, page.select("img").size());
    }
}
