package warpbridge.internal.evidence;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.ColumnSum;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.Flattened;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.folds.Subsample;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.math.WeightedQuantiles;
import warpbridge.internal.output.Details;
import warpbridge.internal.target.DeclaredCoordinates;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.run.Settings;
import warpbridge.run.Warning;

/**
 * A table as draws of the posterior: its blocks hold the parameters, with log q as their recorded density. A chain's first climb has a
 * weight of zero, and a tempered chain is reweighted by q^(1 - 1/T).
 */
final class RecordedDraws implements DrawSource {
    /** With more draws than this, a climb is too small a part of them to repay a scan. */
    private static final long LARGE = 5_000_000;

    /** Log densities from the later half of each chain, whose median ends the climb, and the deviations below it at which one starts. */
    private static final int LEVELS = 200;

    private static final double LOW = 4;

    private final DrawSource table;
    private final ColumnRoles roles;
    private final DeclaredCoordinates coordinates;
    private final View view;
    private final List<Finding> findings;

    /** Log q in free coordinates. */
    record FreeDensity(DeclaredCoordinates coordinates, boolean holdsJacobian) implements Serializable {
        Points at(Points draws, double[] recorded) {
            double[] logQ = recorded.clone();
            if (!holdsJacobian) {
                LowerTriangular.addScaled(coordinates.logJacobian(draws.x()), 1, logQ);
            }
            return draws.with(draws.x(), logQ);
        }
    }

    /** @param climbs the draws to leave out at the start of each chain */
    private record View(
            List<String> names, int[] parameters, ColumnSum logDensity, long[] climbs, double power, double top)
            implements Serializable {
        Block of(Block block) {
            double[] logQ = logDensity.at(block, names);
            long climb = climbs[block.chain()] - block.start();
            double[] weights = climb <= 0 && power == 0
                    ? block.weights()
                    : Tabulate.doubles(
                            logQ.length, i -> i < climb ? 0 : block.weight(i) * Math.exp(power * (logQ[i] - top)));
            return new Block(
                    block.chain(),
                    block.start(),
                    Points.pick(block.columns(), parameters),
                    weights,
                    logQ,
                    block.origin());
        }
    }

    private record Level(int chain, long position, double logQ, boolean sampled) implements Serializable {}

    private RecordedDraws(
            DrawSource table, ColumnRoles roles, DeclaredCoordinates coordinates, View view, List<Finding> findings) {
        this.table = table;
        this.roles = roles;
        this.coordinates = coordinates;
        this.view = view;
        this.findings = findings;
    }

    /** @param table with the columns of {@link ColumnRoles#variables} */
    static RecordedDraws of(DrawSource table, ColumnRoles roles) {
        List<String> names = Variable.columnNames(roles.variables());
        Layout layout = table.layout();
        List<Finding> findings = new ArrayList<>(roles.findings());
        boolean climbing = layout.order() != Layout.Order.UNORDERED && layout.draws() <= LARGE;
        List<Level> levels =
                climbing || roles.temperature() != 1 ? levels(table, roles.logDensity(), names) : List.of();
        long[] climbs = new long[layout.chains()];
        levels.stream()
                .filter(level -> climbing)
                .collect(Collectors.groupingBy(Level::chain))
                .forEach((chain, own) -> climbs[chain] = climb(own, layout.lengths()[chain]));
        if (LongStream.of(climbs).sum() > 0) {
            findings.add(
                    WarningCode.CLIMB_LEFT_OUT.finding(LongStream.of(climbs).sum()));
        }
        DeclaredCoordinates all = DeclaredCoordinates.of(roles.declaration());
        List<String> declared = Variable.columnNames(all.variables());
        View view = new View(
                names,
                Tabulate.ints(declared.size(), c -> c),
                roles.logDensity(),
                climbs,
                1 - 1 / roles.temperature(),
                levels.stream().mapToDouble(Level::logQ).max().orElse(0));
        RecordedDraws whole = new RecordedDraws(table, roles, all, view, findings);
        int[] kept = roles.guessed()
                ? DerivedColumns.independent(
                        whole.sample(FoldPlan.of(layout, all.dimension(), Settings.defaults(), true))
                                .points())
                : view.parameters;
        if (kept.length == declared.size()) {
            return whole;
        }
        List<String> parameters = Tabulate.list(kept.length, k -> declared.get(kept[k]));
        findings.add(WarningCode.DERIVED_COLUMNS.finding(String.join(
                ", ",
                Variable.namesOf(declared.stream()
                        .filter(name -> !parameters.contains(name))
                        .toList()))));
        return new RecordedDraws(
                table,
                roles,
                DeclaredCoordinates.of(ColumnRoles.declare(parameters)),
                new View(names, kept, view.logDensity, climbs, view.power, view.top),
                findings);
    }

    /** Each draw that is higher than all before it in its block, and a sample of each chain's later half. */
    private static List<Level> levels(DrawSource table, ColumnSum logDensity, List<String> names) {
        long[] lengths = table.layout().lengths();
        try (Partitioned<Block> blocks = table.blocks(Wanted.ALL)) {
            return blocks.aggregate(Job.<Block, Level>collecting((block, action) -> {
                double[] logQ = logDensity.at(block, names);
                long length = lengths[block.chain()];
                double highest = Double.NEGATIVE_INFINITY;
                for (int i = 0; i < logQ.length; i++) {
                    long position = block.start() + i;
                    boolean sampled = position >= length / 2 && position % (1 + length / 2 / LEVELS) == 0;
                    if (sampled || logQ[i] > highest) {
                        action.accept(new Level(block.chain(), position, logQ[i], sampled));
                    }
                    highest = Math.max(highest, logQ[i]);
                }
            }));
        }
    }

    /** The draws before a chain that starts far too low first reaches its later median, if they are within its first half. */
    private static long climb(List<Level> levels, long length) {
        double[] later =
                levels.stream().filter(Level::sampled).mapToDouble(Level::logQ).toArray();
        if (later.length < 10) {
            return 0;
        }
        WeightedQuantiles sorted = WeightedQuantiles.of(later);
        double low = Math.min(StatUtils.min(later), sorted.median() - LOW * sorted.spread() / 1.35);
        long reached = levels.stream()
                .filter(level -> level.logQ >= sorted.median())
                .mapToLong(Level::position)
                .min()
                .orElse(0);
        return reached < length / 2 && levels.stream().anyMatch(level -> level.position == 0 && level.logQ < low)
                ? reached
                : 0;
    }

    DeclaredCoordinates coordinates() {
        return coordinates;
    }

    List<Finding> findings() {
        return findings;
    }

    FreeDensity freeDensity() {
        return new FreeDensity(coordinates, roles.holdsJacobian());
    }

    /** With log q in free coordinates. */
    Subsample sample(FoldPlan plan) {
        Subsample taken = Subsample.scan(this, coordinates, plan);
        return new Subsample(
                freeDensity().at(taken.points(), taken.recorded()), taken.recorded(), taken.moved(), taken.openings());
    }

    Optional<Details.LogLikelihood> likelihood(Timeline timeline) {
        ColumnSum sum = roles.logLikelihood();
        View own = view;
        return Optional.ofNullable(sum)
                .map(known -> LikelihoodMoments.of(
                        table,
                        timeline,
                        block -> new Block(
                                block.chain(),
                                block.start(),
                                new double[][] {sum.at(block, own.names)},
                                own.of(block).weights(),
                                null,
                                block.origin())));
    }

    @Override
    public Layout layout() {
        Layout given = table.layout();
        return new Layout(given.lengths(), given.order(), given.weighted() || view.power != 0, Layout.Recorded.NATURAL);
    }

    @Override
    public Partitioned<Block> blocks(Wanted wanted) {
        View own = view;
        return new Flattened<Block, Block>(table.blocks(wanted), (block, action) -> action.accept(own.of(block)));
    }

    @Override
    public long divergences() {
        return table.divergences();
    }

    @Override
    public List<Warning> warnings() {
        return table.warnings();
    }
}
