package warpbridge.job.report;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import warpbridge.internal.output.Details;

/** The views of plots, which {@code plot.mustache} writes as attributes and {@code plots.js} draws. */
public final class Plot {
    private Plot() {}

    /** Two densities on one grid. The first is shaded. */
    public static Map<String, Object> densities(
            String axis, double[] x, String firstLabel, double[] first, String secondLabel, double[] second) {
        return plot("densities", axis, x, series(firstLabel, first), series(secondLabel, second));
    }

    /**
     * Estimates with their 95% intervals, less a centre so that the axis reads well at any size of log c.
     *
     * @param kind {@code bars}, or {@code band} to join the points
     */
    static Map<String, Object> estimates(String kind, String axis, List<Details.Point> points, double centre) {
        double[] x = new double[points.size()];
        double[] offset = new double[x.length];
        double[] reach = new double[x.length];
        for (int i = 0; i < x.length; i++) {
            Details.Point point = points.get(i);
            x[i] = point.x();
            offset[i] = point.estimate() - centre;
            reach[i] = Figures.Z95 * point.standardError();
        }
        return plot(kind, axis, x, series("Difference", offset), series("95% interval", reach));
    }

    /** Values joined by a line, in a band that reaches so far to each side. */
    static Map<String, Object> curve(String axis, double[] x, double[] values, double[] reach) {
        return plot("curve", axis, x, series("Estimate", values), series("95% interval", reach));
    }

    /** With upright lines at some places. */
    public static Map<String, Object> marked(Map<String, Object> plot, double[] places) {
        Map<String, Object> marked = new HashMap<>(plot);
        marked.put("marks", Arrays.stream(places).mapToObj(Double::toString).collect(Collectors.joining(" ")));
        return marked;
    }

    private static Map<String, Object> plot(String kind, String axis, double[] x, Object first, Object second) {
        StringBuilder grid = new StringBuilder();
        for (double value : x) {
            grid.append(value).append(' ');
        }
        return Map.of("kind", kind, "axis", axis, "x", grid.toString(), "marks", "", "series", List.of(first, second));
    }

    private static Map<String, Object> series(String label, double[] values) {
        StringBuilder text = new StringBuilder();
        for (double value : values) {
            if (Double.isFinite(value) && Math.abs(value) > 1e-290) {
                // Four digits are finer than a pixel, and keep the file small.
                int power = (int) Math.floor(Math.log10(Math.abs(value))) - 3;
                text.append(Math.round(value / Math.pow(10, power))).append('e').append(power);
            } else {
                text.append(Double.isFinite(value) ? "0" : "NaN");
            }
            text.append(' ');
        }
        return Map.of("label", label, "y", text.toString());
    }
}
