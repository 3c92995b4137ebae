package warpbridge.internal.fit.conditional;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.proposal.ConditionalWarp;
import warpbridge.internal.proposal.Factor;
import warpbridge.internal.proposal.Standardisation;
import warpbridge.internal.proposal.Transport;
import warpbridge.internal.target.Target;

/**
 * Finds the coordinates in which a conditional warp fits best, and refines it there. The model's own come first. A dense graph
 * is also tried along axes that split it into blocks, or along its principal axes, and by {@link ConditionalLaplace}.
 */
public final class ConditionalWarpSearch {
    /** A dense block larger than this is fitted along its principal axes: regressions one by one would cost its fourth power. */
    private static final int MOST_PARENTS = 128;
    /** Gradients in each round. Twice as many changed the error on the benchmark's hierarchies by under a third. */
    private static final int POINTS = 320;
    /** Above this loss a fit is worth another form, or another round. */
    private static final double POOR = 0.25;

    /** Up to this many parents, the regressions can search all the terms that Hessians would give. */
    private static final int MANY = 16;

    /** A loss of Laplace's approximation that leaves an error under 0.01 at the default cost. */
    private static final double NEARLY_NORMAL = 1;

    /** From this loss, the draws and a proposal's points hardly meet. */
    private static final double HOPELESS = 4;

    /** Principal axes of more coordinates take longer to find than Laplace's approximation does. */
    private static final int MOST_TURNED = 400;

    private final GradientSource source;
    private final Points draws;
    private final Target target;
    private final HeldOutLoss loss;
    private final Parameters parameters;
    private final double rival;
    private final boolean reachesFar;
    private final double enoughLoss;
    private ConditionalLaplace laplace;
    private Points known;
    private double[][] gradient;
    private ConditionalWarpFit best;
    private double least = Double.POSITIVE_INFINITY;

    /**
     * @param rival the loss to beat, or infinity
     * @param reachesFar whether every round of tail points is run, as it must be if the draws may lack some of the mass
     * @param enoughLoss under this, more evaluations are a cheaper way to the error that is wanted than a better warp
     */
    public ConditionalWarpSearch(
            GradientSource source,
            Points draws,
            Target target,
            HeldOutLoss loss,
            double rival,
            boolean reachesFar,
            double enoughLoss) {
        this.enoughLoss = enoughLoss;
        this.reachesFar = reachesFar;
        this.rival = rival;
        this.source = source;
        this.draws = draws;
        this.target = target;
        this.loss = loss;
        parameters = Parameters.of(target.coordinates());
    }

    /** A warp, with its {@link HeldOutLoss}. */
    public record Found(ConditionalWarp warp, double loss) {}

    /**
     * Empty if the gradients that may be spent are too few, or the rival is out of reach.
     *
     * @param neighbour the transport of a neighbouring problem. Its graph is tried before any is searched for
     */
    public Optional<Found> run(Transport neighbour, long key) {
        if (source.remaining() < 60) {
            return Optional.empty();
        }
        known = draws.thinned(Math.min(POINTS, source.remaining() * 2 / 5));
        gradient = source.at(known.x());
        Standardisation own = Standardisation.of(draws, null);
        if (sample(own).size() < 10) {
            return Optional.empty();
        }
        if (!neighbour.conditionals().isEmpty() && !neighbour.isRotated()) {
            offer(own, DependenceGraph.of(neighbour.conditionals()), parameters);
        }
        if (least > POOR) {
            searchGraphs(own, key);
        }
        return best == null || isOutmatched() ? Optional.empty() : Optional.of(refined(key));
    }

    private void searchGraphs(Standardisation own, long key) {
        int d = draws.dimension();
        Optional<BitSet[]> graph =
                DependenceGraph.of(source, own, sample(own), Math.min(1500, source.remaining() * 2 / 3));
        boolean dense = graph.map(rows ->
                        2L * Stream.of(rows).mapToInt(BitSet::cardinality).sum() > (long) d * d)
                .orElse(true);
        // Regressions on many parents take long, and cannot follow a dense precision that changes with hyperparameters.
        boolean laplaceFirst = dense
                && d > 2 * MANY
                && parameters.hyperparameters().length > 0
                && offerLaplace(own, NEARLY_NORMAL, key);
        if (laplaceFirst && least < NEARLY_NORMAL || !offerRegressions(own, graph, dense, key)) {
            return;
        }
        if (least > POOR && !laplaceFirst && (dense || best != null && best.mostParents() > MANY) && d > MANY) {
            offerLaplace(own, least / 2, key);
        }
        // What is left for annealing to start from: the hyperparameters as the only parents, or none.
        if (best == null) {
            offer(own, parameters.hyperparameterGraph(), parameters);
        }
        if (best == null) {
            offer(own, Stream.generate(BitSet::new).limit(d).toArray(BitSet[]::new), parameters);
        }
    }

    /** False if the rival is out of reach. */
    private boolean offerRegressions(Standardisation own, Optional<BitSet[]> graph, boolean dense, long key) {
        // Differences may pay for only one of the two. Where a mixture is hopeless, so most often is a dense
        // regression.
        boolean blocksFirst = dense && !source.isModelsOwn() && Double.isFinite(rival) && rival > HOPELESS;
        boolean fitted = blocksFirst && offerBlocks(key) || graph.isPresent() && offer(own, graph.get(), parameters);
        if (isOutmatched()) {
            return false;
        }
        if (least > POOR && dense && !blocksFirst) {
            offerBlocks(key);
        }
        if (least > POOR && !fitted && draws.dimension() <= PrincipalAxes.MOST_DIMENSIONS) {
            principalAxes(own).ifPresent(axes -> offer(axes, parameters.hyperparameterGraph(), parameters));
        }
        return true;
    }

    private Optional<Standardisation> principalAxes(Standardisation own) {
        gather(3 * draws.dimension());
        return PrincipalAxes.ifDecomposed(
                () -> PrincipalAxes.of(draws, sample(own), own, parameters.hyperparameters()));
    }

    private boolean offerBlocks(long key) {
        return PrincipalAxes.ifDecomposed(() -> BlockAxes.of(source, draws, target, key))
                .flatMap(blocks -> blocks)
                .filter(blocks -> offer(blocks.standardisation(), blocks.graph(), Parameters.single(draws.dimension())))
                .isPresent();
    }

    /** False if its loss at one point is not under {@code most}. In the 25 hyperparameters of a crossed design, its polynomials did worse than the regressions. */
    private boolean offerLaplace(Standardisation own, double most, long key) {
        int[] hyper = parameters.hyperparameters();
        if (hyper.length > MANY) {
            return false;
        }
        BitSet scales = parameters.bounded(target);
        if (laplace == null) {
            // Along the principal axes, most coefficients are small and the rest change slowly.
            boolean turned = hyper.length > 0 && draws.dimension() <= MOST_TURNED && source.isModelsOwn();
            Standardisation axes = turned ? principalAxes(own).orElse(own) : own;
            GradientSample sample = sample(own);
            List<Factor> factors = Arrays.stream(hyper)
                    .mapToObj(j -> ConditionalWarpFit.bounded(own, sample, j, scales.get(j)))
                    .toList();
            laplace = new ConditionalLaplace(source, axes, draws, factors, key);
        }
        if (!(laplace.floor() < most)) {
            return false;
        }
        ConditionalLaplace.Parts parts = laplace.parts();
        gather(2 * POINTS);
        offer(fit(parts.standardisation(), parts.stages(), parts.forms(), scales));
        return true;
    }

    private Found refined(long key) {
        int d = draws.dimension();
        Found chosen = new Found(best.warp(), least);
        // Each round reaches further. Among many parents one takes long, and mends little.
        int rounds = d > 32 && best.mostParents() > MANY
                ? reachesFar ? 1 : 0
                : d <= 200 ? 3 : least > POOR && d <= 1000 ? 2 : 1;
        double before = Double.POSITIVE_INFINITY;
        // They go on while they halve a loss that still matters.
        for (int round = 0;
                round < rounds
                        && source.remaining() >= 16
                        && (round == 0
                                || reachesFar
                                || least < before / 2 && least > Math.max(ResidualFit.SMALL_LOSS, enoughLoss));
                round++) {
            before = least;
            long count =
                    Math.min(Math.max(POINTS, known.size() / 2), Math.max(16, source.remaining() / (rounds - round)));
            ConditionalWarpFit next = best.refined((int) count, RandomKeys.at(key, round));
            // Held-out draws cannot see the tails that a round mends, so it is kept unless it does real harm where they
            // lie.
            double now = loss.of(next.warp());
            if (now < 1.5 * least + 0.1) {
                best = next;
                chosen = new Found(next.warp(), now);
                least = Math.min(least, now);
            }
        }
        return new Found(DefensiveTails.of(chosen.warp), chosen.loss);
    }

    /** Beside a mixture that fits well, a first fit that is far worse is not pursued: it most often means separate modes. */
    private boolean isOutmatched() {
        return rival < POOR && least > 4 * POOR;
    }

    private GradientSample sample(Standardisation standardisation) {
        return GradientSample.of(known.x(), gradient, standardisation, null);
    }

    /** Takes the gradient at more of the draws, up to this many in all. */
    private void gather(int wanted) {
        Set<Long> used = Arrays.stream(known.indices()).boxed().collect(Collectors.toSet());
        long count = Math.min(wanted - known.size(), source.remaining() * 2 / 3);
        Points more = draws.select(i -> count > 0 && !used.contains(draws.indices()[i]))
                .thinned(Math.max(0, count));
        if (more.size() > 0) {
            gradient = Points.join(List.of(Points.of(gradient), Points.of(source.at(more.x()))))
                    .x();
            known = Points.join(List.of(known, more));
        }
    }

    /** False if the graph is too dense for the gradients that can be had. */
    private boolean offer(Standardisation standardisation, BitSet[] graph, Parameters named) {
        int[] curvature = EliminationOrder.curvature(source, standardisation, sample(standardisation), named);
        List<List<EliminationOrder.Family>> stages = EliminationOrder.of(graph, named.sizes(), curvature, MOST_PARENTS);
        int parents = EliminationOrder.mostParents(stages);
        BitSet scales = standardisation.axes() == null || named == parameters ? named.bounded(target) : new BitSet();
        gather((parents > 64 ? 10 : 30) * parents);
        if (stages.isEmpty() || 3 * parents > 2 * known.size()) {
            return false;
        }
        ConditionalWarpFit fit = fit(standardisation, stages, Map.of(), scales);
        double found = offer(fit);
        if (isOutmatched() || parents >= 10) {
            return true;
        }
        if (found > POOR && fit.hasValleys() && source.remaining() >= POINTS / 2) {
            found = Math.min(found, offer(fit.refined(POINTS / 2, loss.key())));
        }
        if (found > 2 * Math.max(POOR, enoughLoss) && graph.length <= 200 && parents > 0) {
            stages = bestOrder(standardisation, graph, stages, fit, scales);
            fit = fit(standardisation, stages, Map.of(), scales);
            found = offer(fit);
        }
        if (found > Math.max(enoughLoss, POOR * Math.max(1, graph.length / 500))
                && fit.warp() != null
                && known.size() < 2 * POINTS
                && source.remaining() > POINTS) {
            // Few parents and a poor fit mean shapes that are far from normal, which take more points.
            gather(4 * POINTS);
            fit = fit(standardisation, stages, Map.of(), scales);
            found = offer(fit);
        }
        if (found > 8 * POOR && parents <= ResidualFit.MOST_TABLE_PARENTS) {
            fit.withoutTables().ifPresent(this::offer);
        }
        return true;
    }

    /** Along a curve, one coordinate may be a function of another that is not a function of it. So other orders are offered too. */
    private List<List<EliminationOrder.Family>> bestOrder(
            Standardisation standardisation,
            BitSet[] graph,
            List<List<EliminationOrder.Family>> stages,
            ConditionalWarpFit fit,
            BitSet scales) {
        List<List<List<EliminationOrder.Family>>> orders = new ArrayList<>(List.of(stages));
        List<double[]> losses = new ArrayList<>(List.of(fit.deviances()));
        for (boolean parentsFirst : new boolean[] {true, false}) {
            List<List<EliminationOrder.Family>> other = EliminationOrder.declared(graph, parentsFirst);
            if (EliminationOrder.mostParents(other) <= fit.mostParents() + 1) {
                ConditionalWarpFit tried = fit(standardisation, other, Map.of(), scales);
                offer(tried);
                orders.add(other);
                losses.add(tried.deviances());
            }
        }
        return EliminationOrder.combined(graph, orders, losses);
    }

    private ConditionalWarpFit fit(
            Standardisation standardisation,
            List<List<EliminationOrder.Family>> stages,
            Map<Integer, FamilyFits.Form> given,
            BitSet scales) {
        return new ConditionalWarpFit(
                source, standardisation, sample(standardisation), stages, given, scales, enoughLoss);
    }

    /** Keeps the fit if it is the best so far, and returns its loss. */
    private double offer(ConditionalWarpFit fit) {
        double found = loss.of(fit.warp());
        if (found < least) {
            best = fit;
            least = found;
        }
        return found;
    }
}
