package warpbridge.internal.multistate;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * The averages that are wanted beside the free energies.
 *
 * @param observables columns whose mean is wanted in every state
 * @param entropy whether each free energy is split into enthalpy and entropy
 * @param profile null unless a free-energy profile is wanted
 */
public record Averaging(List<String> observables, boolean entropy, Profile profile) implements Serializable {
    public static final Averaging NONE = new Averaging(List.of(), false, null);

    /**
     * Equal bins along a column.
     *
     * @param low NaN, as is {@code high}, for the range of the draws
     * @param state counted from 1, or 0 for the only state without draws, or else the first; in a tempered run, the last
     */
    public record Profile(String coordinate, int bins, double low, double high, int state) implements Serializable {}

    /** Those that are read after the log densities. */
    public List<String> columns() {
        return Stream.concat(observables.stream(), Stream.ofNullable(profile).map(Profile::coordinate))
                .distinct()
                .toList();
    }
}
