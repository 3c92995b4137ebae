package warpbridge.job.checking;

import java.util.Arrays;
import java.util.List;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Points;
import warpbridge.internal.target.Target;
import warpbridge.job.report.Figures;
import warpbridge.job.report.TextTable;
import warpbridge.run.InputException;

/** The model's density at a few of the draws: its values, and the time that it takes. */
final class Probes {
    private static final double TIMING_SECONDS = 0.4;
    private static final int LARGEST_BATCH = 1024;

    private final List<Survey.Draw> draws;
    private final Target target;
    private final double[] logDensity;
    private final double[] logJacobian;

    Probes(List<Survey.Draw> draws, Target target) {
        if (draws.isEmpty()) {
            throw new InputException(
                    "--draws", "the draws that were tried have no weight", "Check the column of weights.");
        }
        this.draws = draws;
        this.target = target;
        logDensity = target.logDensity(points(draws.size()));
        logJacobian = target.logJacobian(points(draws.size()));
    }

    Points points() {
        return Points.of(points(draws.size()));
    }

    String table(Layout.Recorded recorded) {
        boolean natural = recorded == Layout.Recorded.NATURAL;
        boolean comparable = natural || recorded == Layout.Recorded.UNCONSTRAINED && target.hasUsualJacobian();
        boolean jacobian = comparable && !natural && Arrays.stream(logJacobian).anyMatch(value -> value != 0);
        TextTable table =
                new TextTable(cells(comparable, jacobian, "Draw", "log q", "log Jacobian", "Sampler's", "Offset"));
        for (int i = 0; i < draws.size(); i++) {
            Survey.Draw draw = draws.get(i);
            double logQ = logDensity[i] - logJacobian[i];
            double offset = (natural ? logQ : logDensity[i]) - draw.recorded();
            table.add(cells(
                    comparable,
                    jacobian,
                    draw.place(),
                    Figures.fixed(logQ, 4),
                    Figures.fixed(logJacobian[i], 4),
                    Figures.fixed(draw.recorded(), 4),
                    Figures.fixed(offset, 3)));
        }
        String offset = "The offset is log q" + (jacobian ? " plus the log Jacobian" : "")
                + " less the sampler's own log density.\n"
                + "If it varies by more than rounding, the sampler had another model, parameterisation or data.\n";
        return table + (comparable ? offset : "");
    }

    /** A row without the cells that would say nothing. */
    private static String[] cells(boolean comparable, boolean jacobian, String... all) {
        if (!comparable) {
            return Arrays.copyOf(all, 2);
        }
        return jacobian ? all : new String[] {all[0], all[1], all[3], all[4]};
    }

    void requireDensity() {
        for (int i = 0; i < draws.size(); i++) {
            if (logDensity[i] == Double.NEGATIVE_INFINITY) {
                throw new InputException(
                        draws.get(i).place(),
                        "the model's density is zero at this draw",
                        "Check that the draws, the model and the data belong together.");
            }
        }
    }

    /** The best rate of growing batches, since the first calls pay for compiling the model. */
    double secondsPerEvaluation() {
        double best = Double.POSITIVE_INFINITY;
        double spent = 0;
        for (int size = 1; spent < TIMING_SECONDS; size = Math.min(4 * size, LARGEST_BATCH)) {
            long start = System.nanoTime();
            target.logDensity(points(size));
            double seconds = (System.nanoTime() - start) / 1e9;
            spent += seconds;
            best = Math.min(best, seconds / size);
        }
        return best;
    }

    private double[][] points(int count) {
        double[][] points = new double[target.dimension()][count];
        for (int coordinate = 0; coordinate < points.length; coordinate++) {
            for (int i = 0; i < count; i++) {
                points[coordinate][i] = draws.get(i % draws.size()).free()[coordinate];
            }
        }
        return points;
    }
}
