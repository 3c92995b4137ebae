package warpbridge.internal.estimate;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import warpbridge.internal.diagnose.LadderChecks;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.Flattened;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.engine.Transform;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.multistate.Averaging;
import warpbridge.internal.multistate.Expectations;
import warpbridge.internal.multistate.Ladder;
import warpbridge.internal.multistate.LadderVariance;
import warpbridge.internal.multistate.MbarSolution;
import warpbridge.internal.multistate.NeighbourBridges;
import warpbridge.internal.multistate.PooledPowers;
import warpbridge.internal.multistate.StateColumns;
import warpbridge.internal.multistate.StateOverlap;
import warpbridge.internal.multistate.StateRows;
import warpbridge.internal.multistate.StateSample;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.RunLog;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.verdict.Assessment;
import warpbridge.internal.verdict.ErrorBudget;
import warpbridge.internal.verdict.Finding;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.run.Bridge;
import warpbridge.run.InputException;
import warpbridge.run.Settings;

/**
 * The optimal bridge between many states (MBAR), from log densities computed elsewhere or from a tempered run. Where some values were
 * not computed, it is the sum of the bridges between neighbours.
 */
final class MultistateBridge {
    /** Without Spark, the rows are kept between passes if they take at most this share of the heap. */
    private static final double HEAP_SHARE = 0.3;

    private final DrawSource source;
    private final StateColumns columns;
    private final Settings settings;
    private final RunLog log;
    private final boolean independent;
    private final boolean cached;
    private final List<Finding> findings;

    private MultistateBridge(DrawSource source, StateColumns columns, Settings settings, Context context) {
        this.source = source;
        this.columns = columns;
        this.settings = settings;
        log = new RunLog(context.progress(), settings);
        independent = settings.isIndependent() || source.layout().order() == Layout.Order.UNORDERED;
        cached = !(context.engine() instanceof LocalEngine)
                || source.layout().draws() * (columns.values() + 2.0) * Double.BYTES
                        < HEAP_SHARE * Runtime.getRuntime().maxMemory();
        findings = new ArrayList<>(Tabulate.list(source.warnings(), Finding::of));
    }

    /** @param source checked rows, with the columns that {@link StateRows#of} takes */
    static TypedResult estimate(DrawSource source, StateColumns columns, Settings settings, Context context) {
        if (settings.bridge() != Bridge.OPTIMAL) {
            throw new InputException(
                    "--values",
                    "many states, or a tempered run, are bridged by the optimal bridge alone",
                    "Use --bridge optimal, which is the default.");
        }
        MultistateBridge run = new MultistateBridge(source, columns, settings, context);
        return run.bridge(null).orElseGet(run::pooled);
    }

    private TypedResult pooled() {
        findings.add(WarningCode.BETAS_POOLED.finding());
        try (Partitioned<Block> blocks = source.blocks(DrawSource.Wanted.ALL)) {
            return bridge(log.run("count states", () -> new PooledPowers(blocks)))
                    .orElseThrow(() -> StateColumns.tooMany("--values"));
        }
    }

    /** Empty if the betas must be pooled first. {@code pools} is null until they are. */
    private Optional<TypedResult> bridge(PooledPowers pools) {
        int values = columns.values();
        Transform<Block, ArrayList<StateRows>> split =
                block -> StateRows.of(pools == null ? block : pools.pooled(block), values);
        try (Partitioned<Block> blocks = source.blocks(DrawSource.Wanted.ALL);
                Partitioned<ArrayList<StateRows>> rows = log.run(
                        "count states",
                        () -> cached
                                ? blocks.cache(split)
                                : new Flattened<Block, ArrayList<StateRows>>(
                                        blocks, (block, action) -> action.accept(split.apply(block))))) {
            return log.run("count states", () -> Ladder.of(rows, columns))
                    .filter(ladder -> pools != null || !ladder.adapts())
                    .map(ladder -> {
                        StateSample sample = log.run("sample values", () -> new StateSample(rows, ladder));
                        return ladder.isComplete()
                                ? byAllStates(rows, ladder, sample)
                                : byNeighbours(rows, ladder, sample);
                    });
        }
    }

    private TypedResult byAllStates(Partitioned<ArrayList<StateRows>> rows, Ladder ladder, StateSample sample) {
        double[] start = log.run("sample values", sample::solve);
        MbarSolution solution =
                log.run("bridge values", () -> MbarSolution.of(rows, ladder, independent ? 1 : ladder.slots(), start));
        solution.requireSupport();
        LadderVariance variance = LadderVariance.of(solution, independent);
        LadderChecks checks = new LadderChecks(
                ladder,
                sample,
                solution.logConstants(),
                solution.converged(),
                StateOverlap.of(solution, variance, sample),
                independent);
        log.run("check result", () -> checks.againstNeighbours(rows)).ifPresent(findings::add);
        Details details = Details.NONE
                .with(
                        Details.PROFILE,
                        profile(ladder, solution.logConstants(), variance, solution.overlaps(), solution.passes()))
                .with(
                        Details.AVERAGES,
                        columns.averaging().equals(Averaging.NONE)
                                ? null
                                : log.run("average", () -> Expectations.of(rows, solution, columns)));
        return result(ladder, checks, "mbar", details);
    }

    private TypedResult byNeighbours(Partitioned<ArrayList<StateRows>> rows, Ladder ladder, StateSample sample) {
        if (!columns.averaging().equals(Averaging.NONE)) {
            throw new InputException(
                    "--values",
                    "some values were not computed, and an average needs every draw's in every state",
                    "Compute them all, or ask for the free energies alone.");
        }
        findings.addAll(LadderChecks.ofMissingValues(ladder));
        NeighbourBridges bridges = log.run(
                "bridge values",
                () -> NeighbourBridges.at(rows, ladder, sample.alongNeighbours())
                        .solved(rows));
        LadderVariance variance = bridges.variance();
        LadderChecks checks = new LadderChecks(
                ladder, sample, bridges.logConstants(), bridges.converged(), bridges.overlap(variance), independent);
        return result(
                ladder,
                checks,
                "bar",
                Details.NONE.with(
                        Details.PROFILE,
                        profile(ladder, bridges.logConstants(), variance, bridges.overlaps(), bridges.passes())));
    }

    private TypedResult result(Ladder ladder, LadderChecks checks, String method, Details details) {
        findings.addAll(checks.findings());
        Details.State last = details.get(Details.PROFILE).states().get(ladder.states() - 1);
        return new TypedResult(
                new TypedResult.Subject(
                        checks.spansPriorToPosterior() ? "log_constant" : "log_ratio",
                        method,
                        0,
                        0,
                        ladder.chains(),
                        source.layout().draws(),
                        settings.seed()),
                new Assessment(
                        ladder.isTempered() ? last.logRatio() : -last.logRatio(),
                        ErrorBudget.NONE.plus(ErrorBudget.Part.DRAWS, last.standardError()),
                        findings),
                log.into(details));
    }

    private static Details.Profile profile(
            Ladder ladder, double[] logConstants, LadderVariance variance, double[][] overlaps, int passes) {
        double[] ratios = Tabulate.doubles(logConstants, value -> value - logConstants[0]);
        double[] errors = Tabulate.doubles(ratios.length, k -> variance.standardError(k, ratios[k]));
        List<Details.State> states = Tabulate.list(
                errors.length,
                k -> new Details.State(
                        k + 1, ladder.isTempered() ? ladder.label(k) : null, ladder.draws(k), ratios[k], errors[k]));
        return new Details.Profile(states, variance.covariance(errors), overlaps, passes);
    }
}
