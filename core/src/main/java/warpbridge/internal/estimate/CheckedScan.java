package warpbridge.internal.estimate;

import java.util.function.Function;
import warpbridge.internal.diagnose.DensityPrecision;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Points;
import warpbridge.internal.folds.FoldPlan;
import warpbridge.internal.folds.Subsample;
import warpbridge.internal.output.RunLog;
import warpbridge.internal.target.Target;
import warpbridge.run.Settings;

/** Takes the driver's sample of a plan, with log q. The density is checked on the first sample that it takes. */
final class CheckedScan implements Function<FoldPlan, Subsample> {
    private static final String SCAN = "read and evaluate draws";
    private static final String CHECK = "check the density";

    private final DrawSource source;
    private final Target target;
    private final Settings settings;
    private final RunState run;
    private DensityPrecision precision;

    CheckedScan(DrawSource source, Target target, Settings settings, RunState run) {
        this.source = source;
        this.target = target;
        this.settings = settings;
        this.run = run;
    }

    static Subsample unchecked(DrawSource source, Target target, FoldPlan plan, RunState run) {
        return run.log()
                .run(
                        SCAN,
                        () -> Subsample.scan(source, target, plan).evaluated(source, target, plan, run.tasks()),
                        Subsample::evaluations);
    }

    @Override
    public Subsample apply(FoldPlan plan) {
        if (precision != null) {
            return unchecked(source, target, plan, run);
        }
        RunLog log = run.log();
        Subsample taken = log.run(SCAN, () -> Subsample.scan(source, target, plan));
        Points chosen = taken.toEvaluate(plan);
        long left = settings.isPaper() ? 0 : log.left() - chosen.size();
        Function<Points, DensityPrecision> check =
                log.run(CHECK, () -> DensityPrecision.start(target, chosen, run.tasks(), left));
        Subsample known =
                log.run(SCAN, () -> taken.evaluated(source, target, plan, run.tasks()), Subsample::evaluations);
        precision = log.run(CHECK, () -> check.apply(known.toEvaluate(plan)), DensityPrecision::evaluations);
        return known;
    }

    DensityPrecision precision() {
        return precision;
    }
}
