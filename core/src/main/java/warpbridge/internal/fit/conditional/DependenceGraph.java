package warpbridge.internal.fit.conditional;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.proposal.Conditional;
import warpbridge.internal.proposal.Standardisation;

/**
 * The posterior's graph: two coordinates are neighbours if moving one changes the gradient in the other.
 *
 * <p>A small model moves each coordinate in turn. A large one uses group testing (Du and Hwang, 2000): many move at once, and
 * a gradient that stays as it was clears them all as its neighbours. Coordinates with many neighbours are found first and
 * moved alone. A sparse graph then takes about a hundred gradients in any dimension. A missed edge costs precision only.
 */
final class DependenceGraph {
    /** How far a coordinate moves, in deviations. */
    private static final double MOVE = 0.1;
    /** Tests at each size of group, when looking for coordinates with many neighbours. */
    private static final int TESTS = 8;

    private final GradientSource source;
    private final Standardisation standardisation;
    private final GradientSample sample;
    private final int dimension;
    private final BitSet[] neighbours;
    /** The coordinates that have not been moved alone. */
    private final BitSet pool = new BitSet();

    private long allowance;
    private int tests;

    private DependenceGraph(
            GradientSource source, Standardisation standardisation, GradientSample sample, long allowance) {
        this.source = source;
        this.standardisation = standardisation;
        this.sample = sample;
        this.allowance = allowance;
        dimension = sample.u().length;
        neighbours = Stream.generate(BitSet::new).limit(dimension).toArray(BitSet[]::new);
        pool.set(0, dimension);
    }

    /** Each coordinate's neighbours, unless finding them would take more than this many gradients. */
    static Optional<BitSet[]> of(
            GradientSource source, Standardisation standardisation, GradientSample sample, long allowance) {
        DependenceGraph graph = new DependenceGraph(source, standardisation, sample, allowance);
        if (!graph.find()) {
            return Optional.empty();
        }
        graph.revisitHubs();
        return Optional.of(graph.neighbours);
    }

    /** The graph that some conditionals were fitted on, as far as their terms show it. */
    static BitSet[] of(List<Conditional> conditionals) {
        BitSet[] graph = Stream.generate(BitSet::new).limit(conditionals.size()).toArray(BitSet[]::new);
        conditionals.forEach(conditional -> Arrays.stream(conditional.parents()).forEach(k -> {
            graph[k].set(conditional.coordinate());
            graph[conditional.coordinate()].set(k);
        }));
        return graph;
    }

    /** An edge may show only in part of the space, as between two modes. So the best connected move again while that finds more. */
    private void revisitHubs() {
        int[] moved = IntStream.range(0, dimension)
                .filter(j -> neighbours[j].cardinality() >= 4)
                .boxed()
                .sorted(Comparator.comparingInt(j -> -neighbours[j].cardinality()))
                .limit(TESTS)
                .mapToInt(Integer::intValue)
                .toArray();
        for (int round = 0; round < 2 * TESTS && moved.length > 0; round++) {
            int[] hubs = Arrays.stream(moved)
                    .filter(j -> neighbours[j].cardinality() < dimension - 1)
                    .toArray();
            int[] before =
                    Arrays.stream(hubs).map(j -> neighbours[j].cardinality()).toArray();
            moveAlone(Arrays.stream(hubs).flatMap(j -> IntStream.of(j, j)).toArray());
            moved = IntStream.range(0, hubs.length)
                    .filter(h -> neighbours[hubs[h]].cardinality() > before[h])
                    .map(h -> hubs[h])
                    .toArray();
        }
    }

    private boolean find() {
        int direct = source.isModelsOwn() ? 256 : 64;
        for (double size = 4; pool.cardinality() > direct && size < pool.cardinality(); size *= 6) {
            double share = Math.min(1.0 / 6, size / pool.cardinality());
            int[] changes = new int[dimension];
            List<BitSet> groups = groups(TESTS, share);
            changed(groups).forEach(changed -> changed.stream().forEach(j -> changes[j]++));
            if (!moveAlone(pool.stream()
                    .filter(j -> changes[j] >= TESTS - (share < 0.1 ? 2 : 0))
                    .toArray())) {
                return false;
            }
        }
        return (pool.cardinality() <= direct || clearInGroups())
                && moveAlone(pool.stream().toArray());
    }

    /** Settles the coordinates that are left with few possible neighbours, and leaves the others in the pool. */
    private boolean clearInGroups() {
        BitSet[] possible = new BitSet[dimension];
        pool.stream().forEach(j -> possible[j] = (BitSet) pool.clone());
        List<BitSet> allGroups = new ArrayList<>();
        List<BitSet> allChanges = new ArrayList<>();
        double degree = 0;
        long before = Long.MAX_VALUE;
        long pairs = (long) pool.cardinality() * pool.cardinality();
        while (pairs < 0.98 * before && pairs > pool.cardinality() && allowance >= 2 * TESTS) {
            double share = 1 / (degree + 3);
            List<BitSet> groups = groups(2 * TESTS, share);
            List<BitSet> changes = changed(groups);
            allGroups.addAll(groups);
            allChanges.addAll(changes);
            long unchanged = 1;
            for (int t = 0; t < groups.size(); t++) {
                for (int j : pool.stream().toArray()) {
                    if (!changes.get(t).get(j) && !groups.get(t).get(j)) {
                        possible[j].andNot(groups.get(t));
                        unchanged++;
                    }
                }
            }
            // A coordinate with k neighbours stays unchanged with probability (1 - share)^(k + 1).
            degree = Math.max(
                    0,
                    Math.min(
                            12,
                            Math.log((double) unchanged / groups.size() / pool.cardinality()) / Math.log1p(-share)
                                    - 1));
            before = pairs;
            pool.stream()
                    .forEach(j -> Arrays.stream(possible[j].stream().toArray())
                            .filter(k -> !possible[k].get(j))
                            .forEach(possible[j]::clear));
            pairs = pool.stream().mapToLong(j -> possible[j].cardinality()).sum();
        }
        BitSet settled = new BitSet();
        pool.stream().filter(j -> possible[j].cardinality() <= 32).forEach(settled::set);
        restoreCleared(settled, possible, byCoordinate(allGroups), byCoordinate(allChanges));
        settled.stream().forEach(j -> possible[j].stream().filter(settled::get).forEach(k -> join(j, k)));
        pool.andNot(settled);
        return true;
    }

    /** From the coordinates of each test to the tests of each coordinate. */
    private BitSet[] byCoordinate(List<BitSet> byTest) {
        BitSet[] rows = Stream.generate(BitSet::new).limit(dimension).toArray(BitSet[]::new);
        IntStream.range(0, byTest.size()).forEach(t -> byTest.get(t).stream().forEach(j -> rows[j].set(t)));
        return rows;
    }

    /**
     * A true neighbour is cleared if its pull was too weak in one test, or another cancelled it. Changes that no other neighbour
     * explains give that away, and the coordinate whose moves go best with them is put back.
     */
    private static void restoreCleared(BitSet settled, BitSet[] possible, BitSet[] moved, BitSet[] changed) {
        BitSet[] unexplained = new BitSet[moved.length];
        settled.stream().forEach(j -> {
            unexplained[j] = (BitSet) changed[j].clone();
            possible[j].stream().forEach(k -> unexplained[j].andNot(moved[k]));
        });
        int[] suspects = settled.stream().filter(j -> !unexplained[j].isEmpty()).toArray();
        IntBinaryOperator evidence =
                (j, k) -> 2 * common(moved[k], unexplained[j]) + common(moved[k], changed[j]) - moved[k].cardinality();
        for (int j : suspects) {
            Arrays.stream(suspects)
                    .filter(k -> !possible[j].get(k) && evidence.applyAsInt(j, k) + evidence.applyAsInt(k, j) > 0)
                    .boxed()
                    .max(Comparator.comparingInt(k -> evidence.applyAsInt(j, k) + evidence.applyAsInt(k, j)))
                    .ifPresent(possible[j]::set);
        }
    }

    private static int common(BitSet one, BitSet other) {
        BitSet both = (BitSet) one.clone();
        both.and(other);
        return both.cardinality();
    }

    private boolean moveAlone(int[] coordinates) {
        if (coordinates.length > allowance) {
            return false;
        }
        List<BitSet> changes = changed(Arrays.stream(coordinates)
                .mapToObj(j -> {
                    BitSet one = new BitSet();
                    one.set(j);
                    return one;
                })
                .toList());
        for (int t = 0; t < coordinates.length; t++) {
            int j = coordinates[t];
            changes.get(t).stream().forEach(k -> join(j, k));
            pool.clear(j);
        }
        return true;
    }

    private void join(int j, int k) {
        if (j != k) {
            neighbours[j].set(k);
            neighbours[k].set(j);
        }
    }

    private List<BitSet> groups(int count, double share) {
        return Tabulate.list(count <= allowance ? count : 0, t -> {
            BitSet group = new BitSet();
            pool.stream()
                    .filter(j -> RandomKeys.uniform(RandomKeys.at(1, tests + t), j) < share)
                    .forEach(group::set);
            return group;
        });
    }

    /** For each group, the coordinates whose gradient changes when the group moves. Each test starts from another point. */
    private List<BitSet> changed(List<BitSet> groups) {
        if (groups.isEmpty()) {
            return List.of();
        }
        int[] starts = IntStream.range(tests, tests + groups.size())
                .map(t -> t % sample.size())
                .toArray();
        double[][] u = Points.gather(sample.u(), starts);
        for (int t = 0; t < starts.length; t++) {
            int test = t;
            // A move toward the centre seldom leaves a support whose edge was not declared.
            groups.get(t).stream()
                    .forEach(j -> u[j][test] -=
                            Math.copySign(MOVE * (0.5 + RandomKeys.uniform(starts[test], j)), u[j][test]));
        }
        tests += starts.length;
        allowance -= starts.length;
        double[][] x = standardisation.inverse(u);
        double[][] after = standardisation.gradient(x, source.at(x));
        List<BitSet> changes = Stream.generate(BitSet::new).limit(starts.length).toList();
        for (int j = 0; j < dimension; j++) {
            for (int t = 0; t < starts.length; t++) {
                double was = sample.slopes()[j][starts[t]];
                changes.get(t).set(j, !(Math.abs(after[j][t] - was) <= source.noise() * (1 + Math.abs(was))));
            }
        }
        return changes;
    }
}
