package warpbridge.internal.evidence;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import warpbridge.internal.bridge.BridgeSample;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Timeline;
import warpbridge.internal.engine.Context;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.engine.PointTasks;
import warpbridge.internal.estimate.ReviewedDraws;
import warpbridge.internal.estimate.RunState;
import warpbridge.internal.fit.AdaptiveFitter;
import warpbridge.internal.fit.Fit;
import warpbridge.internal.fit.FittingDraws;
import warpbridge.internal.fit.ProposalSearch;
import warpbridge.internal.fit.SearchSpace;
import warpbridge.internal.fit.SplineEstimation;
import warpbridge.internal.folds.Blocks;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.output.Details;
import warpbridge.internal.output.TypedResult;
import warpbridge.internal.pass.DrawPass;
import warpbridge.internal.pass.FoldSums;
import warpbridge.internal.policy.Policy;
import warpbridge.internal.target.DeclaredCoordinates;
import warpbridge.internal.target.Target;
import warpbridge.run.Covariance;
import warpbridge.run.InputException;
import warpbridge.run.Settings;
import warpbridge.run.Split;

/** Log c from draws and their recorded log q, with no model. Each half of every chain fits the density that the other half averages. */
public final class Evidence {
    /** Draws that fit the mixture and the warp. Those only have to cover the posterior, and more would cost time. */
    private static final int PROPOSAL_DRAWS = 3000;

    /** Bounds the time too: the mixture's components times its coordinates. */
    private static final int COMPONENT_COORDINATES = 120;

    /** The multiplications of one half's regression, which take a few seconds, and a residual variance that gives 0.0005 on 4,000 draws. */
    private static final PolynomialSearch.Effort EFFORT = new PolynomialSearch.Effort(1.5e10, 1e-3);

    /** The integral of g is taken to this share of the draws' error, which adds a tenth to that. */
    private static final double INTEGRAL_SHARE = 0.45;

    /** What is wanted if the user names no error. */
    private static final double ENOUGH = 0.001;

    private final RecordedDraws source;
    private final DeclaredCoordinates declared;
    private final Settings settings;
    private final RunState run;
    private final ReviewedDraws reviewed;

    private Evidence(RecordedDraws source, Settings given, Context context) {
        this.source = source;
        declared = source.coordinates();
        settings = Settings.defaults()
                .withSeed(given.seed())
                .withIndependent(given.isIndependent())
                .withSplit(Split.HALVES)
                .withTargetError(given.targetError().orElse(ENOUGH));
        run = new RunState(context, settings);
        reviewed = ReviewedDraws.of(
                source,
                declared,
                settings,
                true,
                run.log(),
                context.engine(),
                plan -> run.log().run("read draws", () -> source.sample(plan)));
    }

    public static TypedResult estimate(DrawSource table, ColumnRoles roles, Settings settings, Context context) {
        FoldPlan.require(table.layout(), settings);
        context.progress().report("read draws", 0);
        RecordedDraws source = RecordedDraws.of(table, roles);
        Evidence evidence = new Evidence(source, settings, context);
        List<ImportanceDensity> densities = evidence.run.log().run("fit", () -> Parallel.map(2, evidence::fit));
        List<GelfandDeyFold> folds = Tabulate.list(2, index -> evidence.fold(index, densities.get(index)));
        TypedResult result = evidence.run
                .log()
                .run("check result", () -> new EvidenceChecks(evidence.reviewed, folds).result(source, settings));
        return new TypedResult(
                result.subject(),
                result.assessment(),
                evidence.run
                        .log()
                        .into(result.details())
                        .with(
                                Details.LOG_LIKELIHOOD,
                                source.likelihood(evidence.reviewed.timeline()).orElse(null)));
    }

    private long key(int fold) {
        return RandomKeys.at(RandomKeys.of(settings.seed(), "evidence"), fold);
    }

    private GelfandDeyFold fold(int index, ImportanceDensity density) {
        FoldPlan.Fold fold = reviewed.plan().folds().get(index);
        long key = key(index);
        Timeline timeline = reviewed.timeline();
        long count = reviewed.plan().bridgedDraws(fold);
        DrawPass pass = new DrawPass(
                density,
                1,
                timeline,
                fold.bridged(),
                DrawPass.slots(timeline, count, 1),
                0,
                key,
                FoldPlan.ceilDivide(count, FoldSums.keeps(declared.dimension())));
        FoldSums sums = run.log()
                .run(
                        "average over draws",
                        () -> fold.streamed()
                                ? stream(source, pass)
                                : pass.evaluate(reviewed.within(fold.bridged()), run.tasks()));
        if (sums.sums().count() < 4) {
            throw new InputException(
                    "--draws",
                    "too few draws have a weight above zero",
                    "Give more draws, or check the weight column.");
        }
        BridgeSample terms =
                DrawPass.sample(sums.sums(), pass.slots(), settings).withDesignEffect(timeline.designEffect());
        double drawsError = Math.sqrt(GelfandDeyFold.drawsVariance(terms).value());
        ImportanceDensity.Integral integral = run.log()
                .run(
                        "integrate the fit",
                        () -> density.integral(
                                Math.max(settings.targetError().orElseThrow(), INTEGRAL_SHARE * drawsError), ~key));
        return new GelfandDeyFold(density, integral, terms, sums.kept(declared.dimension()), sums.moved());
    }

    private static FoldSums stream(RecordedDraws source, DrawPass pass) {
        DeclaredCoordinates declared = source.coordinates();
        RecordedDraws.FreeDensity density = source.freeDensity();
        try (Partitioned<Block> blocks = source.blocks(DrawSource.Wanted.ALL)) {
            return blocks.aggregate(new Job.Of<Block, FoldSums>(
                    pass::zero,
                    (sums, block) -> {
                        Blocks.Taken taken = Blocks.take(
                                block,
                                pass.timeline(),
                                declared,
                                index -> pass.span().holds(pass.timeline().time(block.chain(), index)));
                        sums.count(0, taken.moved());
                        return taken.rows().length == 0
                                ? sums
                                : pass.add(
                                        sums,
                                        density.at(taken.points(), Points.gather(block.recorded(), taken.rows())));
                    },
                    FoldSums::merge));
        }
    }

    /** A row that repeats the one before adds to its weight. Very uneven weights are first evened out by resampling. */
    private static Points distinct(Points draws) {
        Points even =
                draws.effectiveSize() < draws.size() / 4.0 ? draws.resampled(4 * (int) draws.effectiveSize()) : draws;
        double[] weights = new double[even.size()];
        for (int i = 0, first = 0; i < weights.length; i++) {
            first = even.logQ()[i] == even.logQ()[first]
                            && Arrays.equals(Points.point(even.x(), i), Points.point(even.x(), first))
                    ? first
                    : i;
            weights[first] += even.weights()[i];
        }
        Points distinct = even.withWeights(weights).select(i -> weights[i] > 0);
        if (distinct.size() < Math.max(20, 2 * draws.dimension())) {
            throw new InputException(
                    "--draws",
                    "half of the chains hold only " + distinct.size() + " distinct draws that carry weight, for "
                            + draws.dimension() + " parameters",
                    "Run the sampler for longer.");
        }
        return distinct.normalised();
    }

    private ImportanceDensity fit(int fold) {
        Points draws =
                distinct(reviewed.within(reviewed.plan().folds().get(fold).fitting()));
        long key = key(fold);
        Points some = draws.thinned(PROPOSAL_DRAWS);
        Points training = some.select(i -> i * 32L / some.size() % 4 < 3);
        Points heldOut = some.select(i -> i * 32L / some.size() % 4 == 3);
        FittingDraws.RunSize size =
                new FittingDraws.RunSize(2L * some.size(), true, 4L * 4000 * draws.dimension(), Long.MAX_VALUE);
        BiFunction<Fit, Target, FittingDraws> fitting = (previous, target) -> new FittingDraws(
                training,
                heldOut,
                previous,
                null,
                null,
                null,
                new FittingDraws.Model(target, new PointTasks(new LocalEngine())),
                size,
                key);
        Axes axes = Axes.of(draws.x());
        SearchSpace space = new SearchSpace(
                1,
                Math.max(4, Math.min(16, COMPONENT_COORDINATES / draws.dimension())),
                Covariance.AUTO,
                OptionalDouble.empty(),
                List.of(SplineEstimation::of, points -> RotatedSplines.of(axes, points)),
                2);
        Fit mixture = new AdaptiveFitter(Settings.defaults(), false)
                .fit(fitting.apply(ProposalSearch.run(space, training, heldOut, key), null));
        Surrogate surrogate = new Surrogate(declared, mixture.proposal(), draws, EFFORT);
        Fit chosen = Policy.orConditionalWarp(mixture).fit(fitting.apply(null, surrogate));
        return ImportanceDensity.of(declared, surrogate, chosen.proposal(), draws, key);
    }
}
