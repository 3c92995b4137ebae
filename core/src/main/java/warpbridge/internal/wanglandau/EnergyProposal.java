package warpbridge.internal.wanglandau;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.modes.Moves;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;

/**
 * What the walkers are told: where to propose, and how the energy, minus log q, is binned.
 *
 * @param edges between the bins; energies beyond the outer edges fall in the end bins
 * @param level a rough log c, which is the log mass given to the reference region
 */
public record EnergyProposal(Mixture proposal, Moves moves, double[] edges, double level) implements Serializable {
    /** Energy bins, unless the user gives them. */
    private static final int BINS = 20;
    /** How far the bins reach above the density's own energies. */
    private static final double CLIMB = 3;

    EnergyProposal withEdges(List<Double> given) {
        return given.isEmpty()
                ? this
                : new EnergyProposal(
                        proposal,
                        moves,
                        given.stream().mapToDouble(Double::doubleValue).toArray(),
                        level);
    }

    /** With bins for the energies of {@code typical} draws. */
    public static EnergyProposal of(Mixture proposal, Moves moves, Points typical) {
        WeightedQuantiles logQ = new WeightedQuantiles(typical.logQ(), typical.weights());
        double lowest = -logQ.quantile(0.95);
        double highest = -logQ.quantile(0.01) + CLIMB;
        return new EnergyProposal(
                proposal,
                moves,
                Tabulate.doubles(BINS - 1, b -> lowest + (highest - lowest) * b / (BINS - 2)),
                new WeightedQuantiles(Proposal.of(proposal).logRatios(typical), typical.weights()).median());
    }

    int bins() {
        return edges.length + 1;
    }

    int bin(double logQ) {
        int found = Arrays.binarySearch(edges, -logQ);
        return found >= 0 ? found + 1 : -found - 1;
    }
}
