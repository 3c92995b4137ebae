package warpbridge.job.report;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import warpbridge.internal.output.TypedResult;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/** Results as HTML pages. Each is one file that needs no network, and its size does not grow with the draws. */
public final class Report {
    private Report() {}

    /** @param run the {@code run} section of {@code result.json}: the command, its inputs and the versions */
    public static String html(TypedResult result, Map<String, Object> run) {
        return Page.render("result", ResultPage.of(result, new Node(run)));
    }

    /** A page on several finished runs, from its template's name and its own view. */
    public static String ofRuns(
            String template,
            Map<String, Object> table,
            Verdict verdict,
            List<Warning> warnings,
            Map<String, Object> run) {
        Map<String, Object> view = new HashMap<>(table);
        view.putAll(Provenance.of(new Node(run), null));
        view.putAll(ResultPage.verdict(verdict, warnings));
        return Page.render(template, view);
    }
}
