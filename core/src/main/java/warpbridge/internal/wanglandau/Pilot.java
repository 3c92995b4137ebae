package warpbridge.internal.wanglandau;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.Context;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.proposal.Component;
import warpbridge.internal.target.Target;
import warpbridge.run.InputException;

/**
 * Looks for the modes with rounds of chains, each round starting around all that the earlier ones found, until a round
 * finds nothing new.
 *
 * @param draws the last draws of the chains that reached a mode worth keeping
 * @param modes one component for each
 * @param finders how many chains ended in each
 */
record Pilot(Points draws, List<Component> modes, List<Integer> finders, long evaluations) {
    /** Chains started in each round. A mode whose basin holds 5% of the starts is then missed in under 1% of rounds. */
    private static final int STARTS = 96;
    /** Chains that step together, so that the model gets blocks of points. */
    private static final int TEAM = 24;
    /** Rounds go on between these limits for as long as they find new modes. */
    private static final int FEWEST_ROUNDS = 3;

    private static final int MOST_ROUNDS = 8;
    private static final int MOST_MODES = 96;

    /** {@code region} may be null. */
    static Pilot run(Target target, Box region, long allowance, long key, Context context) {
        int steps = (int) Math.min(400 + 250L * target.dimension(), allowance / STARTS / FEWEST_ROUNDS);
        List<AdaptiveMetropolis.Report> reports = new ArrayList<>();
        Pilot pilot = null;
        for (int round = 0; round < MOST_ROUNDS && (round + 1L) * STARTS * steps <= allowance; round++) {
            context.progress().report("pilot", (double) round / MOST_ROUNDS);
            Box starts = region != null || pilot == null ? region : pilot.surroundings(round % 2 == 1 ? 1 : 0.25);
            reports.addAll(ChainBatches.run(
                    context.engine(),
                    STARTS,
                    TEAM,
                    AdaptiveMetropolis.team(target, starts, steps, RandomKeys.at(key, round))));
            int before = pilot == null ? 0 : pilot.modes.size();
            pilot = of(reports, (round + 1L) * STARTS * steps);
            if (round + 1 >= FEWEST_ROUNDS && pilot.modes.size() <= before * 1.05) {
                break;
            }
        }
        context.progress().report("pilot", 1);
        return pilot;
    }

    /** The box of the bulk of each mode, widened. */
    private Box surroundings(double widths) {
        double[][] edges = new double[draws.dimension()][];
        Arrays.setAll(edges, j -> {
            WeightedQuantiles sorted = WeightedQuantiles.of(draws.x()[j]);
            return DoubleStream.concat(
                            DoubleStream.of(sorted.quantile(0.01), sorted.quantile(0.99)),
                            modes.stream().mapToDouble(mode -> mode.centre()[j]))
                    .toArray();
        });
        return Box.of(edges).widened(widths);
    }

    private static Pilot of(List<AdaptiveMetropolis.Report> reports, long evaluations) {
        List<AdaptiveMetropolis.Report> ranked = reports.stream()
                .filter(report -> Arrays.stream(report.draws().logQ()).allMatch(Double::isFinite)
                        && Double.isFinite(logMass(report)))
                .sorted(Comparator.comparingDouble(report -> -report.level()))
                .toList();
        if (ranked.isEmpty()) {
            throw new InputException(
                    "the model",
                    "its density was zero at all " + evaluations + " points that the pilot tried",
                    "Declare the parameters' bounds, or give --region.");
        }
        int d = ranked.get(0).draws().dimension();
        double best = ranked.stream().mapToDouble(Pilot::logMass).max().orElseThrow();
        List<Points> draws = new ArrayList<>();
        List<Component> modes = new ArrayList<>();
        List<Integer> finders = new ArrayList<>();
        for (AdaptiveMetropolis.Report report : ranked) {
            // A chain's measure of its mode's mass is rough, and more so in many dimensions.
            if (logMass(report) > best - 12 - d) {
                int home = IntStream.range(0, modes.size())
                        .filter(k -> meet(modes.get(k), report))
                        .findFirst()
                        .orElse(-1);
                if (home >= 0) {
                    finders.set(home, finders.get(home) + 1);
                } else if (modes.size() < MOST_MODES) {
                    modes.add(report.mode());
                    finders.add(1);
                }
                draws.add(report.draws());
            }
        }
        return new Pilot(Points.join(draws), modes, finders, evaluations);
    }

    private static double logMass(AdaptiveMetropolis.Report report) {
        return report.level() + report.mode().scale().logDeterminant();
    }

    /** Whether a quarter of the chain's draws lie within the bulk of the mode. */
    private static boolean meet(Component mode, AdaptiveMetropolis.Report report) {
        double[] squares = new double[report.draws().size()];
        mode.scale().distances(report.draws().x(), squares.length, mode.centre(), squares);
        return WeightedQuantiles.of(squares).quantile(0.25) < 10 + 4 * mode.centre().length;
    }
}
