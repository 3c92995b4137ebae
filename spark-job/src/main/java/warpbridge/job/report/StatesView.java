package warpbridge.job.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.output.Details;

/** The view of a bridge between many states: the profile along them, and their overlaps. */
final class StatesView {
    /** With more states than this, neighbours share a cell of the matrix. */
    private static final int MOST_CELLS = 48;
    /** With more than this, cells are too small for their figures, and the table of states is folded away. */
    private static final int MOST_LABELLED = 16;

    private StatesView() {}

    static Map<String, Object> of(Details.Profile profile) {
        List<Details.State> states = profile.states();
        boolean tempered = states.get(0).beta() != null;
        List<Details.Point> points = new ArrayList<>();
        List<Object> rows = new ArrayList<>();
        for (Details.State state : states) {
            int k = state.state() - 1;
            points.add(new Details.Point(state.state(), state.logRatio(), state.standardError()));
            boolean joined = k + 1 < states.size() && states.get(k + 1).draws() > 0;
            rows.add(Map.of(
                    "state", state.state(),
                    "beta", tempered ? Figures.significant(state.beta(), 4) : "",
                    "draws", Figures.count(state.draws()),
                    "ratio", k == 0 ? "0" : Figures.withError(state.logRatio(), state.standardError(), "±"),
                    "next", joined ? Figures.fixed(profile.overlaps()[k][k + 1], 3) : ""));
        }
        int pooled = (states.size() - 1) / MOST_CELLS + 1;
        return Map.of(
                "tempered",
                tempered,
                "plot",
                Plot.estimates("profile", tempered ? "State, by rising beta" : "State", points, 0),
                "rows",
                rows,
                "count",
                Figures.count(states.size(), "state"),
                "open",
                states.size() <= MOST_LABELLED,
                "pooled",
                pooled > 1 ? "Each cell stands for " + pooled + " neighbouring states." : "",
                "matrix",
                matrix(profile.overlaps(), pooled));
    }

    private static List<Object> matrix(double[][] overlaps, int pooled) {
        int cells = (overlaps.length - 1) / pooled + 1;
        double[][] sums = new double[cells][cells];
        double largest = 0;
        for (int i = 0; i < overlaps.length; i++) {
            int rowsInCell = Math.min(pooled, overlaps.length - i / pooled * pooled);
            for (int j = 0; j < overlaps.length; j++) {
                sums[i / pooled][j / pooled] += overlaps[i][j] / rowsInCell;
                largest = Math.max(largest, sums[i / pooled][j / pooled]);
            }
        }
        List<Object> rows = new ArrayList<>();
        for (int i = 0; i < cells; i++) {
            double[] row = sums[i];
            double top = largest;
            rows.add(Map.of(
                    "label",
                    cells <= MOST_LABELLED || i % 5 == 0 ? Integer.toString(i * pooled + 1) : "",
                    "cells",
                    Tabulate.list(cells, j -> cell(row[j], top, cells <= MOST_LABELLED))));
        }
        return rows;
    }

    /** The shade follows the square root, so that a small overlap still shows. */
    private static Object cell(double overlap, double largest, boolean labelled) {
        return Map.of(
                "shade",
                Figures.fixed(0.6 * Math.sqrt(overlap / largest), 2),
                "figure",
                labelled && overlap >= 0.005 ? Figures.fixed(100 * overlap, 0) : "");
    }
}
