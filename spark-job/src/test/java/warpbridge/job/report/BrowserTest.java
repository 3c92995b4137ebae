package warpbridge.job.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import warpbridge.internal.json.Json;
import warpbridge.internal.output.TypedResult;
import warpbridge.job.compare.Comparison;
import warpbridge.job.compare.ComparisonView;
import warpbridge.job.compare.Entry;

/** Opens the pages in headless Chromium, each in a wide and a narrow frame. {@code probe.html} does the measuring. */
class BrowserTest {
    private static final String LONG_NAME = "x".repeat(300) + ReportTest.HOSTILE + "</script>";

    @TempDir
    Path folder;

    @Test
    void everyPlotIsDrawnAndNothingOverflows() throws Exception {
        List<Entry> entries = List.of(
                Entry.of(LONG_NAME, "a", withFormat(Samples.result(1, "a"))),
                Entry.of("b", "b", withFormat(Samples.result(1, "b"))));
        // One plot of overlap, three of estimates, and two for each of at most 12 coordinates.
        Map<String, Integer> plotsByPage = Map.of(
                Samples.page(1, LONG_NAME), 6,
                Samples.page(500, "theta"), 28,
                new ComparisonView(Comparison.of(entries, List.of())).html(Map.of()), 0);
        Document probe = Jsoup.parse(getClass().getResourceAsStream("probe.html"), "UTF-8", "");
        plotsByPage.forEach((html, plots) -> {
            for (int width : new int[] {1200, 340}) {
                probe.body()
                        .appendElement("iframe")
                        .attr("width", "" + width)
                        .attr("data-plots", "" + plots)
                        .attr("srcdoc", html);
            }
        });
        Files.writeString(folder.resolve("probe.html"), probe.outerHtml());

        List<Element> frames = Jsoup.parse(open(folder.resolve("probe.html"))).select("iframe");
        assertEquals(6, frames.size());
        for (Element frame : frames) {
            String page = frame.attr("data-plots") + " plots at width " + frame.attr("width");
            assertEquals(frame.attr("data-plots"), frame.attr("data-drawn"), page);
            assertEquals("0", frame.attr("data-overflow"), page);
        }
        assertFalse(Files.readString(folder.resolve("log")).contains(":CONSOLE"), "the pages logged an error");
    }

    private static Map<String, Object> withFormat(TypedResult result) {
        Map<String, Object> tree = Json.fields(result.headline());
        tree.putAll(Map.of("format", 1, "verdict", "warning"));
        return tree;
    }

    private String open(Path page) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(
                System.getenv().getOrDefault("WARPBRIDGE_CHROMIUM", "chromium"),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--enable-logging=stderr",
                "--user-data-dir=" + folder.resolve("profile"),
                "--virtual-time-budget=20000",
                "--dump-dom",
                page.toUri().toString()));
        if (System.getProperty("user.name").equals("root")) {
            command.add("--no-sandbox");
        }
        Process browser;
        try {
            browser = new ProcessBuilder(command)
                    .redirectOutput(folder.resolve("dom").toFile())
                    .redirectError(folder.resolve("log").toFile())
                    .start();
        } catch (IOException e) {
            throw new AssertionError("This test needs chromium on the PATH, or its path in WARPBRIDGE_CHROMIUM.", e);
        }
        try {
            assertTrue(browser.waitFor(3, TimeUnit.MINUTES), "Chromium did not finish");
        } finally {
            browser.destroyForcibly();
        }
        return Files.readString(folder.resolve("dom"));
    }
}
