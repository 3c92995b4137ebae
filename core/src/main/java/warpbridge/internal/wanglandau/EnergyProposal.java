package warpbridge.internal.wanglandau;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.fit.MaximisationStep;
import warpbridge.internal.fit.PenalisedEm;
import warpbridge.internal.fit.ScalePrior;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.BaseDensity;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;

/**
 * What the walkers are told: where to propose, and how the energy, minus log q, is binned.
 *
 * @param edges between the bins; energies beyond the outer edges fall in the end bins
 * @param level a rough log c, which is the log mass given to the reference region
 */
public record EnergyProposal(Mixture proposal, double[] edges, double level) implements Serializable {
    /** Energy bins, unless the user gives them. */
    private static final int BINS = 20;
    /** Of the t components. Heavy tails let a walker jump to high energies. */
    private static final double DEGREES = 4;

    /** A proposal with a component for each of the pilot's modes, and bins that reach {@code climb} above its draws. */
    static EnergyProposal of(Pilot pilot, double climb) {
        Points draws = pilot.draws();
        Mixture start = new Mixture(new BaseDensity(draws.dimension(), DEGREES), pilot.modes());
        return of(start, draws, draws, climb);
    }

    /** The same proposal, adapted to weighted draws of the density. The pilot's draws keep every mode in the proposal. */
    EnergyProposal adapted(Points walked, Points scouted, double climb) {
        Points draws = walked.normalised();
        double share = 0.25 * draws.effectiveSize() / scouted.size();
        return of(
                proposal,
                Points.join(List.of(draws, scouted.withWeights(Points.filled(scouted.size(), share)))),
                draws,
                climb);
    }

    EnergyProposal withEdges(List<Double> given) {
        return given.isEmpty()
                ? this
                : new EnergyProposal(
                        proposal,
                        given.stream().mapToDouble(Double::doubleValue).toArray(),
                        level);
    }

    /** A proposal fitted from {@code start}, and bins for the energies of {@code typical} draws. */
    public static EnergyProposal of(Mixture start, Points fitting, Points typical, double climb) {
        Mixture fitted = new PenalisedEm(MaximisationStep.of(fitting, ScalePrior.POOLED), 10, 1e-3)
                .run(start, PenalisedEm.local(fitting))
                .mixture();
        // Half of the weight is spread evenly, so that a mode is proposed however light it looks so far.
        Mixture proposal = new Mixture(
                fitted.base(),
                fitted.components().stream()
                        .map(c -> c.withWeight(c.weight() + 1.0 / fitted.size()))
                        .toList());
        WeightedQuantiles logQ = new WeightedQuantiles(typical.logQ(), typical.weights());
        double lowest = -logQ.quantile(0.95);
        double highest = -logQ.quantile(0.01) + climb;
        return new EnergyProposal(
                proposal,
                IntStream.range(0, BINS - 1)
                        .mapToDouble(b -> lowest + (highest - lowest) * b / (BINS - 2))
                        .toArray(),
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
