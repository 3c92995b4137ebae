package warpbridge.job.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

class ReportTest {
    static final String HOSTILE =
            "it's \"é\" <!--<script> <img src=x onerror=alert(1)> {{style}} $(touch x) `a` \\ &amp; *";

    @Test
    void opensWithTheEstimateAndHasEverySection() {
        Document page = Jsoup.parse(Samples.page(500, "theta"));
        assertEquals("-31.3113 ± 0.0041", page.select(".headline").text());
        assertTrue(page.select("header").text().contains("95% interval: -31.3194 to -31.3033"));
        assertTrue(page.select(".verdict").text().contains("theta few_draws"));
        assertEquals(
                List.of("budget", "overlap", "fit", "stability", "search", "cost", "decisions", "repeat", "cite"),
                page.select("section").eachAttr("class"));
        assertTrue(page.select(".fit").text().contains("12 worst of 500"));
        assertTrue(page.select(".budget").text().contains("More effective draws would shrink it"));
        assertEquals(
                "3 full t (30 d.f.) yes 0.000 chosen", page.select(".chosen").text());
        assertFalse(page.select(".overlap").text().contains("Pareto"), "a figure that was not measured");
    }

    @Test
    void needsNoOtherFileAndKeepsTheLibrarysLicence() {
        String html = Samples.page(500, "theta");
        assertEquals(0, Jsoup.parse(html).select("[src], [href]").size());
        assertTrue(html.contains("Permission is hereby granted"));
    }

    @Test
    void staysSmallWithTenThousandFiles() {

        List<String> files = Collections.nCopies(10_000, "/data/run/chain_0001.csv");
        String html =
                Report.html(Samples.result(500, "theta"), Map.of("command", files, "inputs", Map.of("draws", files)));
        assertTrue(html.length() < 200_000, html.length() + " characters");
        assertTrue(html.contains("and 9,992 more") && html.contains("too long to show"));
    }

    @Test
    void usersTextStaysText() {
        Document page = Jsoup.parse(Samples.page(1, HOSTILE + "</script></title>"));
        Document plain = Jsoup.parse(Samples.page(1, "a"));
        assertEquals(plain.getAllElements().size(), page.getAllElements().size());
        assertEquals(plain.select("script").html(), page.select("script").html());
        assertEquals(
                HOSTILE + "</script></title>", page.select(".marginal code").text());
    }

    @ParameterizedTest
    @ValueSource(strings = {HOSTILE, "", "~", "a\nb", "#x", "=ls", "plain.csv"})
    void aShellReadsTheCommandBackAsItWasGiven(String path, @TempDir Path folder) throws Exception {
        String command = Jsoup.parse(Samples.page(1, path)).selectFirst("pre").wholeText();
        Files.writeString(folder.resolve("run.sh"), "warpbridge() { printf '[%s]' \"$@\"; }\n" + command);
        Process shell =
                new ProcessBuilder("sh", "run.sh").directory(folder.toFile()).start();
        assertEquals(
                "[estimate][--draws][" + path + "][--out][out]",
                new String(shell.getInputStream().readAllBytes(), StandardCharsets.UTF_8));
    }

    @Test
    void showsAResultWithNoCurvesAndNoNumbers() {
        double nan = Double.NaN;
        TypedResult result = Samples.typed(
                "log_ratio",
                nan,
                Double.POSITIVE_INFINITY,
                0,
                Details.NONE
                        .with(
                                Details.DIAGNOSTICS,
                                new Details.Diagnostics(nan, nan, nan, 0, 0, nan, nan, nan, nan, nan, nan))
                        .with(Details.FOLDS, List.of())
                        .with(Details.STAGES, List.of())
                        .with(Details.PLOTS, new Details.Plots(null, List.of(), List.of(), List.of())),
                new Warning("no-overlap", "", Verdict.UNRELIABLE));
        Document page = Jsoup.parse(Report.html(result, Map.of()));
        assertEquals("n/a ± infinite", page.select(".headline").text());
        assertTrue(page.select(".verdict.unreliable").text().contains("Do not use"));
        assertEquals(0, page.select(".plot").size());
    }

    @Test
    void showsBothPartsOfARatio() {
        TypedResult result = Samples.typed(
                "log_ratio",
                Math.log(13.8),
                0.00412,
                10,
                Details.NONE.with(Details.PARTS, List.of(Samples.result(1, "a"), Samples.result(2, "b"))));
        Document page = Jsoup.parse(Report.html(result, Map.of()));
        assertTrue(page.select("header").text().contains("is 13.80 (95% interval 13.69 to 13.91)"));
        assertEquals(
                List.of("Numerator", "Denominator"), page.select(".part h2").eachText());
        assertEquals(List.of("a", "b", "b"), page.select(".marginal code").eachText());
    }

    @Test
    void setsWangLandauBesideTheBridgedEstimate() {
        TypedResult bridged = Samples.result(2, "a");
        TypedResult result = new TypedResult(
                bridged.subject(),
                bridged.assessment(),
                bridged.details().with(Details.WANG_LANDAU, new Details.WangLandau(-31.2, 0.15, 16, 10, 1)));
        Document page = Jsoup.parse(Report.html(result, Map.of()));
        assertTrue(page.select("header").text().contains("-31.20 ± 0.15"));
        assertTrue(page.select(".cite").text().contains("Liang"));
    }

    @ParameterizedTest
    @CsvSource({
        "0, 1.00",
        "2.6247, 13.8",
        "-20, 2.06e-09",
        "1000, 1.97e+434",
        "-1000, 5.08e-435",
        "2302.58509, 1.00e+1000"
    })
    void writesFactorsOfAnySize(double log, String expected) {
        assertEquals(expected, Figures.exp(log));
    }
}
