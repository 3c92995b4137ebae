package warpbridge.internal.prior;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.FastMath;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.neighbour.NotReached;
import warpbridge.internal.target.CoordinateMap;
import warpbridge.internal.target.FreeTarget;
import warpbridge.internal.target.HeldTarget;
import warpbridge.internal.target.Target;

/**
 * A prior, split into its independent blocks so that it can be integrated.
 *
 * <ol>
 *   <li>A block of one coordinate is a normal in closed form, or a {@link Quadrature}.
 *   <li>A larger one loses the coordinates that are normal given the rest ({@link NormalMarginal}), and is split again.
 *   <li>Members that are alike reduce to one quadrature: {@link OrderedIntegral} and {@link ExchangeableMarginal}.
 *   <li>What is left is sampled and bridged.
 * </ol>
 */
public final class PriorBlocks {
    /** A marginal's value costs several evaluations for each normal, so this many or fewer are sampled with the rest, if that must be. */
    private static final int FEW_NORMALS = 30;

    private final Target prior;
    private final Points draws;
    private final IntFunction<CoordinateMap> maps;
    private final Sampler sampler;

    /** The error in a value of the log density, where that is itself an integral. */
    private final double noise;

    private final LocalProbe probe;
    private final double[] scales;
    private final double[] steps;
    private final BitSet[] graph;
    private final List<int[]> blocks;

    /** Integrates a block that has no structure left to use, starting from some points of it. */
    public interface Sampler {
        PriorMass integrate(FreeTarget block, Points draws);
    }

    /**
     * @param draws of the posterior, which say where to start. The first is the anchor
     * @param maps of the coordinates, which say how far each can be followed
     */
    public PriorBlocks(Target prior, Points draws, IntFunction<CoordinateMap> maps, Sampler sampler) {
        this(prior, draws, maps, sampler, 0, firstSteps(draws));
    }

    private static double[] firstSteps(Points draws) {
        return Tabulate.doubles(draws.deviations(), scale -> Math.max(1, scale));
    }

    private PriorBlocks(
            Target prior,
            Points draws,
            IntFunction<CoordinateMap> maps,
            Sampler sampler,
            double noise,
            double[] steps) {
        this.noise = noise;
        this.prior = prior;
        this.draws = draws;
        this.maps = maps;
        this.sampler = sampler;
        probe = new LocalProbe(prior, Points.point(draws.x(), 0));
        scales = draws.deviations();
        if (!Double.isFinite(probe.atAnchor())) {
            throw new NotReached("the prior is zero, or fails, at a draw");
        }
        this.steps = inside(steps);
        graph = Interactions.graph(probe, this.steps, 4 * noise);
        BitSet all = new BitSet();
        all.set(0, graph.length);
        blocks = Interactions.blocks(graph, all);
    }

    /** The steps, with those turned round or cut short that would cross a wall. */
    private double[] inside(double[] wanted) {
        double[] found = wanted.clone();
        int[] left = IntStream.range(0, found.length).toArray();
        for (int round = 0; round < 20 && left.length > 0; round++) {
            int[] tried = left;
            double[] values = probe.at(Tabulate.list(tried.length, k -> point -> point[tried[k]] += found[tried[k]]));
            left = Arrays.stream(Points.where(tried.length, k -> !(Math.abs(values[k]) < 1e7)))
                    .map(k -> tried[k])
                    .toArray();
            Arrays.stream(left).forEach(j -> found[j] *= -0.4);
        }
        return found;
    }

    /** The coordinates of the blocks that hold any of these. */
    public int[] around(int[] coordinates) {
        return blocks.stream()
                .filter(block -> Arrays.stream(coordinates).anyMatch(j -> Arrays.binarySearch(block, j) >= 0))
                .flatMapToInt(Arrays::stream)
                .sorted()
                .toArray();
    }

    /** Whether a coordinate interacts with others, none of which has fewer neighbours, as a group's effect does with its hyperparameters. */
    boolean isLeaf(int j) {
        return !graph[j].isEmpty() && graph[j].stream().allMatch(k -> graph[k].cardinality() >= graph[j].cardinality());
    }

    /** The prior along some of its coordinates, with the others at the anchor. */
    public PriorBlocks along(int[] coordinates) {
        return on(new HeldTarget(prior, coordinates, probe.anchor()), coordinates);
    }

    private PriorBlocks on(Target derived, int[] coordinates) {
        return on(derived, coordinates, noise);
    }

    private PriorBlocks on(Target derived, int[] coordinates, double ownNoise) {
        Points own = draws.with(Points.pick(draws.x(), coordinates), draws.logQ());
        return new PriorBlocks(derived, own, k -> maps.apply(coordinates[k]), sampler, ownNoise, firstSteps(own));
    }

    public PriorMass mass() {
        return mass(true);
    }

    private PriorMass mass(boolean mayRetry) {
        int[] alone = blocks.stream()
                .filter(block -> block.length == 1)
                .mapToInt(block -> block[0])
                .toArray();
        Map<Integer, LineIntegral> lines = new TreeMap<>(LineIntegral.normals(probe, alone, steps));
        int[] others = Arrays.stream(alone).filter(j -> !lines.containsKey(j)).toArray();
        lines.putAll(Quadrature.of(probe, others, scales, maps, noise));
        int[] walled = Points.where(
                steps.length, j -> lines.containsKey(j) && lines.get(j).meetsWall());
        if (blocks.size() > 1 && wallsMove(walled, lines)) {
            // Such a wall may involve any coordinate that has not shown itself free of one.
            int[] joined = Points.where(
                    steps.length, j -> !lines.containsKey(j) || lines.get(j).meetsWall());
            int[] free = Points.where(steps.length, j -> Arrays.binarySearch(joined, j) < 0);
            PriorMass together = sampler.integrate(
                    new HeldTarget(prior, joined, probe.anchor()), Points.of(Points.pick(draws.x(), joined)));
            return free.length == 0
                    ? together
                    : together.times(along(free).mass()).times(PriorMass.exact(-probe.atAnchor()));
        }
        double[] wide = Tabulate.doubles(
                steps.length,
                j -> lines.containsKey(j) && Double.isFinite(lines.get(j).log()) ? reach(j, lines.get(j)) : steps[j]);
        if (blocks.size() > 1 && !separates(wide)) {
            if (!mayRetry) {
                throw new NotReached("its parts depend on each other in ways that do not show near the draws");
            }
            return new PriorBlocks(prior, draws, maps, sampler, noise, wide).mass(false);
        }
        double base = probe.atAnchor();
        PriorMass total = new PriorMass(
                base * (1 - blocks.size()), Quadrature.ERROR * Math.sqrt(others.length) + noise, List.of());
        for (int[] block : blocks) {
            double line = block.length == 1 ? lines.get(block[0]).log() : 0;
            total = total.times(
                    block.length > 1
                            ? (blocks.size() == 1 ? this : along(block)).ofOneBlock()
                            : Double.isFinite(line)
                                    ? PriorMass.exact(line)
                                    : PriorMass.improper(
                                            List.of(prior.coordinates().get(block[0]))));
        }
        return total;
    }

    /** Whether the integral along one of these, relative to the density, changes when the others take another draw's values. */
    private boolean wallsMove(int[] walled, Map<Integer, LineIntegral> lines) {
        return walled.length > 0
                && Stream.of(Points.transposed(draws.thinned(3).x())).anyMatch(other -> {
                    LocalProbe elsewhere = new LocalProbe(prior, other);
                    Map<Integer, LineIntegral> again = Quadrature.of(elsewhere, walled, scales, maps, noise);
                    double[] there = elsewhere.at(Tabulate.list(
                            walled.length, k -> LocalProbe.setting(walled[k], probe.anchor()[walled[k]])));
                    double here = probe.atAnchor();
                    return IntStream.range(0, walled.length)
                            .anyMatch(k -> !(Math.abs(again.get(walled[k]).log()
                                            - there[k]
                                            - lines.get(walled[k]).log()
                                            + here)
                                    < 1e-4 + 10 * noise));
                });
    }

    /** From the anchor to a typical value of the prior, within the reach of the arithmetic. */
    private double reach(int j, LineIntegral line) {
        double move = line.centre() + line.width() / 2 - probe.anchor()[j];
        return Math.abs(move) < Math.abs(steps[j]) || Math.abs(move) > 15 && maps.apply(j) != CoordinateMap.IDENTITY
                ? steps[j]
                : move;
    }

    /** Whether the blocks are still independent at the prior's own scale, which may be a million times that of the draws. */
    private boolean separates(double[] moves) {
        int groups = Math.min(blocks.size(), 64);
        List<Consumer<double[]>> apart = Tabulate.list(
                groups,
                g -> point -> IntStream.iterate(g, b -> b < blocks.size(), b -> b + groups)
                        .flatMap(b -> Arrays.stream(blocks.get(b)))
                        .forEach(j -> point[j] += moves[j]));
        double together = probe.at(List.of(point -> LowerTriangular.addScaled(moves, 1, point)))[0];
        double gap = StatUtils.sum(probe.at(apart)) - together - (groups - 1) * probe.atAnchor();
        return !(Math.abs(gap) > 1e-4 + 10 * noise + 1e-12 * Math.abs(together)) || !Double.isFinite(gap);
    }

    private PriorMass ofOneBlock() {
        if (blocks.size() > 1) {
            return mass();
        }
        Optional<PriorMass> ordered = OrderedIntegral.of(probe, draws, maps.apply(0));
        Optional<NormalMarginal> marginal = ordered.isPresent() ? Optional.empty() : withoutNormals(-1);
        if (marginal.isEmpty()) {
            return ordered.or(this::withoutExchangeables).orElseGet(this::sampled);
        }
        double atAnchor = marginal.get().at(probe.anchor(), false).log();
        if (atAnchor == Double.POSITIVE_INFINITY) {
            return PriorMass.improper(marginal.get().groups().stream()
                    .flatMapToInt(Arrays::stream)
                    .mapToObj(prior.coordinates()::get)
                    .toList());
        }
        int[] kept = marginal.get().kept();
        if (kept.length == 0) {
            return PriorMass.exact(atAnchor);
        }
        PriorBlocks rest = on(marginal.get(), kept);
        return graph.length - kept.length <= FEW_NORMALS && rest.needsSampling() ? sampled() : rest.mass();
    }

    /** Empty unless their hyperparameters are then independent, since sampling a marginal of this kind would take too long. */
    private Optional<PriorMass> withoutExchangeables() {
        try {
            return ExchangeableMarginal.of(probe, graph, scales, maps)
                    .map(marginal -> on(marginal, marginal.kept(), marginal.members().length * Quadrature.ERROR))
                    .filter(rest -> rest.blocks.size() == rest.graph.length)
                    .map(PriorBlocks::mass);
        } catch (NotReached reason) {
            return Optional.empty();
        }
    }

    private PriorMass sampled() {
        return sampler.integrate(new HeldTarget(prior, blocks.get(0), probe.anchor()), draws);
    }

    private boolean needsSampling() {
        return blocks.stream().anyMatch(block -> {
            PriorBlocks own = block.length > 1 ? along(block) : null;
            return own != null
                    && own.withoutNormals(-1)
                            .map(rest -> rest.kept().length > 1
                                    && own.on(rest, rest.kept()).needsSampling())
                            .orElse(true);
        });
    }

    /** A mean with many children is kept, though it is normal. Integrated beside them, it would be lost in their rounding. */
    private Optional<NormalMarginal> withoutNormals(int spared) {
        double usual = WeightedQuantiles.of(Tabulate.doubles(graph, BitSet::cardinality))
                .median();
        BitSet normal = new BitSet();
        LineIntegral.normals(
                        probe,
                        Points.where(graph.length, j -> j != spared && graph[j].cardinality() <= 2 * usual),
                        steps)
                .keySet()
                .forEach(normal::set);
        return Optional.of(normal)
                .filter(found -> !found.isEmpty())
                .map(found -> NormalMarginal.of(probe, Tabulate.doubles(steps, Math::abs), graph, found, maps))
                .filter(marginal -> {
                    NormalMarginal.Laplace check = marginal.at(probe.anchor(), true);
                    return check.checkGap() < 1e-4 && !Double.isNaN(check.log());
                });
    }

    /** The prior of one coordinate alone, up to a constant. Empty if it depends on another that cannot be integrated out. */
    public Optional<PriorBlocks> marginal(int coordinate) {
        int[] block = around(new int[] {coordinate});
        if (block.length < graph.length || block.length == 1) {
            return block.length == 1
                    ? Optional.of(along(block))
                    : along(block).marginal(Arrays.binarySearch(block, coordinate));
        }
        return withoutNormals(coordinate)
                .flatMap(rest -> on(rest, rest.kept()).marginal(Arrays.binarySearch(rest.kept(), coordinate)));
    }

    /** For a prior of one coordinate: a grid about the draws that widens outward and holds a place, and the log density on it. */
    public double[][] table(double step, double place) {
        double[] range = Quadrature.range(probe.anchor()[0], scales[0], maps.apply(0), 1e6);
        range[0] += Double.isFinite(place)
                ? (FastMath.asinh((place - probe.anchor()[0]) / scales[0]) - range[0]) % step
                : 0;
        double[] grid = Tabulate.doubles(
                (int) ((range[1] - range[0]) / step) + 1,
                k -> probe.anchor()[0] + scales[0] * Math.sinh(range[0] + k * step));
        return new double[][] {
            grid, prior.evaluate(new double[][] {grid}, false).logDensity()
        };
    }
}
