package warpbridge.job.report;

import java.util.Map;

/** Results as HTML pages. Each is one file that needs no network, and its size does not grow with the draws. */
public final class Report {
    private Report() {}

    /** The page for the content of a {@code result.json} together with its {@code plots} sections. */
    public static String html(Map<String, Object> resultTree) {
        return Page.render("result", ResultPage.of(new Node(resultTree)));
    }
}
