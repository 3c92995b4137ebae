package warpbridge.job.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine.Option;
import warpbridge.internal.multistate.Averaging;
import warpbridge.run.InputException;

/** What the bridge command gives beside the free energies. */
final class AveragingOptions {
    private static final int DEFAULT_BINS = 30;
    private static final int MOST_BINS = 1000;

    @Option(
            names = "--observable",
            paramLabel = "COLUMN",
            description = "A column whose mean is wanted in every state. It may be repeated.")
    private List<String> observables = new ArrayList<>();

    @Option(names = "--entropy", description = "Split each free energy into enthalpy and entropy.")
    private boolean entropy;

    @Option(
            names = "--profile",
            paramLabel = "COLUMN",
            description = "The coordinate of a free-energy profile (a potential of mean force).")
    private String coordinate;

    @Option(
            names = "--bins",
            paramLabel = "N|LOW:HIGH:N",
            description = "The profile's bins. By default 30 span the draws.")
    private String bins;

    @Option(
            names = "--in-state",
            paramLabel = "K",
            description = "The profile's state. By default the only one without draws, or else the first.")
    private int state;

    Averaging averaging() {
        if (coordinate == null && (bins != null || state != 0)) {
            throw new InputException("--profile", "--bins and --in-state need it", "Name the coordinate's column.");
        }
        return new Averaging(observables.stream().distinct().toList(), entropy, coordinate == null ? null : profile());
    }

    private Averaging.Profile profile() {
        String[] parts = Objects.toString(bins, "" + DEFAULT_BINS).split(":", -1);
        InputException fault = new InputException(
                "--bins",
                "'" + bins + "' is not N or LOW:HIGH:N",
                "Give 1 to " + MOST_BINS + " bins, with LOW below HIGH.");
        try {
            int count = Integer.parseInt(parts[parts.length - 1].strip());
            double low = parts.length == 3 ? Double.parseDouble(parts[0]) : Double.NaN;
            double high = parts.length == 3 ? Double.parseDouble(parts[1]) : Double.NaN;
            if (count < 1 || count > MOST_BINS || parts.length != 1 && !(low < high && Double.isFinite(high - low))) {
                throw fault;
            }
            return new Averaging.Profile(coordinate, count, low, high, state);
        } catch (NumberFormatException e) {
            throw fault;
        }
    }
}
