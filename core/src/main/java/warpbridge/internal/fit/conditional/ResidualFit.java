package warpbridge.internal.fit.conditional;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.math.CubicBasis;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.math.StepwiseRegression;
import warpbridge.internal.proposal.Conditional;
import warpbridge.internal.proposal.LinearPredictor;
import warpbridge.internal.proposal.ResidualDensity;
import warpbridge.internal.proposal.Term;
import warpbridge.internal.proposal.TermValues;

/**
 * The corrections to a normal conditional, by Gauss-Newton. With r its standardised residual and e = (r - m) / s, the gradient
 * in r is psi(e) / s. Here psi, the gradient of the residual's log density, is -e plus a cubic spline, and m and s gain the
 * terms that a score test finds worth their cost.
 */
final class ResidualFit {
    /** Gains in the mean squared residual below this would not show in a model of 100,000 coordinates. */
    private static final double NEGLIGIBLE = 2e-7;
    /** Above this loss under a normal, the spline gets many knots. */
    private static final double FAR_FROM_NORMAL = 0.1;

    /** A table follows three parents. Among more than this, the rest decide the misfit. */
    static final int MOST_TABLE_PARENTS = 8;

    /** From this many parents a search takes long and seldom succeeds, so one that has failed is not tried again in another way. */
    static final int MANY_PARENTS = 5;

    /** A loss that no longer repays the search for a better table. */
    static final double SMALL_LOSS = 0.01;

    private final NormalConditional.Data data;
    private final NormalConditional normal;
    private final double[] r;
    private final double[] slopes;
    private final double limit;

    private CubicBasis basis;
    private State state;
    private double roughness = ResidualShapes.ROUGHNESS;

    /** Coefficients, with what they give at each point. {@code byShift} and {@code byStretch} are derivatives of the fit. */
    private final class State {
        final LinearPredictor shift;
        final LinearPredictor stretch;
        final double[] spline;
        final double[] e = new double[r.length];
        final double[] scale;
        final double[] residuals = new double[r.length];
        final double[] byShift;
        final double[] byStretch = new double[r.length];
        final double[][] bySpline;
        final double loss;

        State(LinearPredictor shift, LinearPredictor stretch, double[] spline) {
            this.shift = shift;
            this.stretch = stretch;
            this.spline = spline;
            byShift = shift.at(data.point());
            scale = stretch.at(data.point());
            bySpline = new double[spline.length][r.length];
            double[] values = new double[4];
            double[] rises = new double[4];
            for (int i = 0; i < r.length; i++) {
                double t = scale[i];
                scale[i] = Conditional.positive(t);
                double inverse = 1 / scale[i];
                e[i] = (r[i] - byShift[i]) * inverse;
                double psi = -e[i];
                double rise = -1;
                int first = spline.length == 0 ? 0 : basis.at(e[i], values, rises);
                for (int k = 0; k < 4 && spline.length > 0; k++) {
                    psi += spline[first + k] * values[k];
                    rise += spline[first + k] * rises[k];
                    bySpline[first + k][i] = values[k] * inverse;
                }
                residuals[i] = slopes[i] - psi * inverse;
                byShift[i] = -rise * inverse * inverse;
                byStretch[i] = -(rise * e[i] + psi) * inverse / (scale[i] - t);
            }
            loss = ScoreRegression.loss(data.weights(), residuals, limit);
        }
    }

    private ResidualFit(NormalConditional.Data data, NormalConditional normal, LinearPredictor stretch) {
        this.data = data;
        this.normal = normal;
        double[] p = normal.precision().at(data.point());
        r = normal.weightedMean().at(data.point());
        slopes = new double[r.length];
        double[] u = data.point().coordinate(data.coordinate());
        for (int i = 0; i < r.length; i++) {
            double root = Math.sqrt(p[i]);
            r[i] = u[i] * root - r[i] / root;
            slopes[i] = data.slopes()[i] / root;
        }
        limit = ScoreRegression.outlying(normal.residuals());
        state = new State(LinearPredictor.ZERO, stretch, new double[0]);
    }

    /** A conditional, with the error of its gradient at each point and in the mean square. */
    record Outcome(Conditional conditional, double[] residuals, double loss) {}

    /** @param stretch to start from */
    static Outcome fit(NormalConditional.Data data, NormalConditional normal, LinearPredictor stretch, boolean tables) {
        ResidualFit fit = new ResidualFit(data, normal, stretch);
        State plain = fit.state;
        if (plain.loss > Math.max(NEGLIGIBLE, data.tolerance())) {
            fit.descend();
        }
        State best = fit.state;
        boolean shaped = Arrays.stream(best.spline).anyMatch(value -> value != 0);
        ResidualDensity residual = shaped
                ? ResidualShapes.fixed(e -> fit.basis.value(best.spline, e) - e, data.counted(best.e))
                : ResidualDensity.Fixed.NORMAL;
        Outcome fixed = new Outcome(fit.conditional(best, residual), best.residuals, best.loss);
        if (!tables
                || data.parents().length == 0
                || data.parents().length > MOST_TABLE_PARENTS
                || best.loss
                        < Math.max(
                                data.parents().length < MANY_PARENTS ? 2 * SMALL_LOSS : 2 * FAR_FROM_NORMAL,
                                4 * data.tolerance())) {
            return fixed;
        }
        // A table's valleys should stay where they are as the parents move. They may do so in any of three frames.
        Outcome table = fit.tabulated(best, fixed, null);
        if (data.parents().length >= MANY_PARENTS && (table == null || table.loss > 0.7 * best.loss)) {
            return fixed;
        }
        table = table != null && table.loss < SMALL_LOSS ? table : fit.tabulated(plain, fixed, table);
        if (table == null || table.loss > SMALL_LOSS) {
            ResidualFit still = new ResidualFit(data, normal.withoutParents(data), LinearPredictor.ZERO);
            table = still.tabulated(still.state, fixed, table);
        }
        // A table costs some twenty times as much to use, so it must halve the loss.
        return table != null && table.loss < best.loss / 2 ? table : fixed;
    }

    private Conditional conditional(State frame, ResidualDensity residual) {
        return new Conditional(
                data.coordinate(), normal.precision(), normal.weightedMean(), frame.shift, frame.stretch, residual);
    }

    /** The better of a table on this frame's residual and another, which may be null. */
    private Outcome tabulated(State frame, Outcome fixed, Outcome other) {
        TableFit table = TableFit.best(data, frame.e, frame.scale, slopes, fixed.residuals, limit);
        if (table == null || other != null && other.loss <= table.loss()) {
            return other;
        }
        // A table can match the gradient at every point and still have modes of its own. The draws' likelihood shows
        // that.
        Conditional conditional = conditional(frame, table.density());
        boolean sound = ScoreRegression.deviance(conditional, data.draws())
                < ScoreRegression.deviance(fixed.conditional, data.draws()) + 0.05;
        return sound ? new Outcome(conditional, table.residuals(), table.loss()) : other;
    }

    private void descend() {
        boolean many = data.parents().length > 40;
        // The corrections come first where the misfit is gross, as the knots must be placed on a residual that has
        // settled.
        for (int step = 0;
                step < 4 && state.loss > FAR_FROM_NORMAL && data.parents().length > 0 && improve(true);
                step++) {
            continue;
        }
        int cells = state.loss > FAR_FROM_NORMAL || data.parents().length == 0 ? Math.min(16, 2 + r.length / 30) : 3;
        basis = new CubicBasis(ResidualShapes.knots(data.counted(state.e), cells));
        state = new State(state.shift, state.stretch, new double[basis.size()]);
        for (int step = 0; step < (many ? 3 : 6) && state.loss > NEGLIGIBLE && improve(step < 4); step++) {
            continue;
        }
        // The penalty grows with the loss, so a sharp curve can pass for noise. No freedom would cut true noise to a
        // tenth.
        if (state.loss > FAR_FROM_NORMAL) {
            State smooth = state;
            roughness *= 1e-4;
            for (int step = 0; step < 3 && improve(false) && state.loss < smooth.loss / 10; step++) {
                continue;
            }
            state = state.loss < smooth.loss / 10 ? state : smooth;
        }
    }

    /** One step, with new terms if {@code grow}. False once the loss has stopped falling by much. */
    private boolean improve(boolean grow) {
        double[] weights = ScoreRegression.robust(data.weights(), state.residuals, limit);
        List<Term> shifts = offered(state.shift, state.byShift, weights, grow, true);
        List<Term> stretches = offered(state.stretch, state.byStretch, weights, grow, false);
        List<double[]> columns = new ArrayList<>(List.of(state.bySpline));
        shifts.forEach(term ->
                columns.add(TermValues.product(state.byShift, data.point().of(term))));
        stretches.forEach(term ->
                columns.add(TermValues.product(state.byStretch, data.point().of(term))));
        int curve = state.spline.length;
        // The spline is solved for whole, so that its penalty acts on its value and not on its step.
        double[] response = state.residuals.clone();
        IntStream.range(0, curve).forEach(k -> LowerTriangular.addScaled(state.bySpline[k], state.spline[k], response));
        double[][] products = ScoreRegression.products(columns, response, weights);
        if (curve > 0) {
            basis.addRoughness(products, 0, 1, roughness * state.loss);
        }
        StepwiseRegression regression = new StepwiseRegression(products);
        int second = curve + shifts.size();
        IntStream.range(0, curve + state.shift.terms().size()).forEach(regression::include);
        IntStream.range(second, second + state.stretch.terms().size()).forEach(regression::include);
        double total = Arrays.stream(weights).sum();
        double noise = regression.residualSquares() / Math.max(total - columns.size() / 2.0, total / 4);
        regression.selectForward(Points.filled(
                columns.size(), noise * (6 + 2 * Math.log(1 + data.parents().length)) + NEGLIGIBLE * total));
        double before = state.loss;
        for (double length : new double[] {1, 0.4, 0.1}) {
            double[] spline = regression.coefficients(0, curve);
            Arrays.setAll(spline, k -> state.spline[k] + length * (spline[k] - state.spline[k]));
            State next = new State(
                    moved(state.shift, shifts, regression.coefficients(curve, second), length),
                    moved(state.stretch, stretches, regression.coefficients(second, columns.size()), length),
                    spline);
            if (next.loss < before) {
                state = next;
                break;
            }
        }
        return state.loss < 0.85 * before;
    }

    /** The terms in use, and then the most promising products of one of them with a parent. */
    private List<Term> offered(
            LinearPredictor now, double[] multiplier, double[] weights, boolean grow, boolean centre) {
        Set<Term> terms = new LinkedHashSet<>(now.terms());
        if (!grow || data.parents().length == 0) {
            return List.copyOf(terms);
        }
        if (basis == null) {
            terms.add(Term.ONE);
        }
        int[] parents = data.parents();
        List<Term> singles = Arrays.stream(parents)
                .mapToObj(k -> Term.ONE.times(centre ? data.straight(k) : data.bounded()[k]))
                .toList();
        terms.addAll(ScoreRegression.screen(singles, data.point()::of, multiplier, state.residuals, weights, 40));
        // Products start from the terms that are in use and from the parents that the fit leans on most.
        Set<Term> stems = new LinkedHashSet<>(
                now.terms().stream().filter(term -> term.degree() < 4).limit(24).toList());
        stems.addAll(ScoreRegression.screen(
                singles,
                data.point()::of,
                multiplier,
                slopes,
                weights,
                Math.max(4, 2000 / Math.max(1, parents.length))));
        List<Term> firsts = List.copyOf(stems);
        double[][] seconds = Arrays.stream(parents)
                .mapToObj(k -> data.point().of(data.term(k)))
                .toArray(double[][]::new);
        double[] scores = firsts.stream()
                .flatMapToDouble(stem -> Arrays.stream(ScoreRegression.scores(
                        seconds, TermValues.product(multiplier, data.point().of(stem)), state.residuals, weights)))
                .toArray();
        int most = terms.size() + Math.min(24, r.length / 16);
        for (int place : ScoreRegression.largest(scores, 48)) {
            if (terms.size() < most) {
                terms.add(firsts.get(place / parents.length).times(data.bounded()[parents[place % parents.length]]));
            }
        }
        return List.copyOf(terms);
    }

    private static LinearPredictor moved(LinearPredictor from, List<Term> terms, double[] step, double length) {
        double[] coefficients = Arrays.copyOf(from.coefficients(), terms.size());
        LowerTriangular.addScaled(step, length, coefficients);
        return LinearPredictor.of(terms, coefficients);
    }
}
