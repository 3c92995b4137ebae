package warpbridge.run;

import java.util.List;

/**
 * The options of Generalized Wang-Landau sampling.
 *
 * @param steps of each walker in the first stage; each later stage has a tenth more
 * @param region empty for the search for modes to find it; else lower and upper edges in turn, in free coordinates, as one pair for
 *     all coordinates or a pair for each. The result is then the integral over that box
 * @param energyEdges empty for the search for modes to find them; else the increasing edges between bins of minus log q
 */
public record SampleSettings(int walkers, int stages, int steps, List<Double> region, List<Double> energyEdges) {
    /** Refuses counts, a region or bins that cannot be used. */
    public SampleSettings {
        region = List.copyOf(region);
        energyEdges = List.copyOf(energyEdges);
        if (walkers < 4 || stages < 2 || stages > 100 || steps < 100) {
            throw new InputException(
                    "SampleSettings.walkers, SampleSettings.stages and SampleSettings.steps",
                    "they are " + walkers + ", " + stages + " and " + steps,
                    "Give at least 4 walkers, 2 to 100 stages and at least 100 steps.");
        }
        for (int i = 0; i < region.size(); i += 2) {
            if (i + 1 == region.size()
                    || !(region.get(i) < region.get(i + 1))
                    || !Double.isFinite(region.get(i + 1) - region.get(i))) {
                throw new InputException(
                        "SampleSettings.region",
                        "pair " + (i / 2 + 1) + " is not a finite interval",
                        "Give a lower edge and then a higher one.");
            }
        }
        for (int i = 0; i < energyEdges.size(); i++) {
            if (!Double.isFinite(energyEdges.get(i)) || i > 0 && energyEdges.get(i) <= energyEdges.get(i - 1)) {
                throw new InputException(
                        "SampleSettings.energyEdges", "the edges do not increase", "Give the lowest energy first.");
            }
        }
    }

    /** The settings of the {@code sample} command when it is given none. */
    public static SampleSettings defaults() {
        return new SampleSettings(16, 14, 1000, List.of(), List.of());
    }
}
