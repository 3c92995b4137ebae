package warpbridge.job.report;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.multistate.Expectations;

/** The means, the entropies and the free-energy profile of a bridge, for the page and for the terminal. */
public record AveragesView(Expectations.Result averages) {
    /** The terminal shows no more rows of a table than this. */
    private static final int MOST_ROWS = 40;

    private Map<String, List<Expectations.Figure>> columns() {
        Map<String, List<Expectations.Figure>> columns = new LinkedHashMap<>();
        Stream.ofNullable(averages.expectations())
                .flatMap(List::stream)
                .forEach(observable -> columns.put("Mean of " + observable.name(), observable.states()));
        if (averages.enthalpy() != null) {
            columns.put("Enthalpy / kT", averages.enthalpy());
            columns.put("Entropy / k", averages.entropy());
        }
        return columns;
    }

    /** The headings, and then a row for each state; or nothing. */
    private List<List<String>> table(String plusMinus) {
        Map<String, List<Expectations.Figure>> columns = columns();
        int rows = columns.values().stream()
                .mapToInt(column -> column.size() + 1)
                .findFirst()
                .orElse(0);
        return Tabulate.list(
                rows,
                row -> Stream.concat(
                                Stream.of(row == 0 ? "State" : Integer.toString(row)),
                                columns.entrySet().stream()
                                        .map(column -> row == 0
                                                ? column.getKey()
                                                : shown(column.getValue().get(row - 1), plusMinus)))
                        .toList());
    }

    private static String shown(Expectations.Figure figure, String plusMinus) {
        return Double.isNaN(figure.estimate())
                ? Figures.UNKNOWN
                : figure.estimate() == 0 && figure.standardError() == 0
                        ? "0"
                        : Figures.withError(figure.estimate(), figure.standardError(), plusMinus);
    }

    Map<String, Object> view() {
        List<List<String>> table = table("±");
        Expectations.Profile profile = averages.freeEnergyProfile();
        return Map.of(
                "means",
                table.isEmpty()
                        ? false
                        : Map.of(
                                "headings",
                                table.get(0),
                                "rows",
                                Tabulate.list(table.subList(1, table.size()), cells -> Map.of("cells", cells))),
                "along",
                profile == null
                        ? false
                        : Map.of(
                                "coordinate", profile.coordinate(),
                                "state", profile.state(),
                                "plot",
                                        Plot.curve(
                                                profile.coordinate(),
                                                Tabulate.doubles(
                                                        profile.freeEnergies().size(),
                                                        b -> (profile.edges()[b] + profile.edges()[b + 1]) / 2),
                                                Tabulate.doubles(profile.freeEnergies(), Expectations.Figure::estimate),
                                                Tabulate.doubles(
                                                        profile.freeEnergies(),
                                                        figure -> Figures.Z95 * figure.standardError()))));
    }

    public String text() {
        List<List<String>> rows = table("+-");
        StringBuilder text = new StringBuilder();
        if (!rows.isEmpty()) {
            TextTable table = new TextTable(rows.get(0).toArray(String[]::new));
            rows.stream().skip(1).limit(MOST_ROWS).forEach(row -> table.add(row.toArray(String[]::new)));
            text.append('\n')
                    .append(table)
                    .append(rows.size() > MOST_ROWS + 1 ? "The result has the other states.\n" : "");
        }
        Expectations.Profile profile = averages.freeEnergyProfile();
        if (profile != null) {
            text.append("\nThe free-energy profile along " + profile.coordinate() + ", in state " + profile.state()
                    + ", is in the result and the report.\n");
        }
        return text.append('\n').toString();
    }
}
