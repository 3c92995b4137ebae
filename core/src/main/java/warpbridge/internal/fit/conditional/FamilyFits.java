package warpbridge.internal.fit.conditional;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import warpbridge.internal.engine.Transform;
import warpbridge.internal.math.LowerTriangular;
import warpbridge.internal.proposal.Conditional;
import warpbridge.internal.proposal.Factor;
import warpbridge.internal.proposal.LinearPredictor;
import warpbridge.internal.proposal.TermValues;

/** Fits some coordinates of one stage in turn, each starting from the terms of the one before. It may run on an executor. */
record FamilyFits(double[] deviations, Factor[] bounded, boolean tables)
        implements Transform<FamilyFits.Task, FamilyFits.Fitted> {
    /** Student's t has no corrections, so it is used only where its gradient is within about a fifth of the true one. */
    private static final double STUDENT_LOSS = 0.03;

    /** Where a coordinate's centre and precision come from. */
    enum Kind {
        NORMAL,
        STUDENT,
        GIVEN
    }

    /** What a later fit starts from. */
    record Form(Kind kind, NormalConditional terms, LinearPredictor stretch) implements Serializable {
        Form(Kind kind, NormalConditional terms) {
            this(kind, terms, LinearPredictor.ZERO);
        }
    }

    private record Found(Form form, ResidualFit.Outcome outcome) {
        Found(StudentConditional student) {
            this(new Form(Kind.STUDENT, student.normal().form()), student.outcome());
        }
    }

    /**
     * One coordinate's regression.
     *
     * @param earlier its form in the fit that this one refines, or one that is given; or null
     */
    record Member(int coordinate, int[] parents, double[] slopes, double[] weights, Form earlier, double tolerance)
            implements Serializable {}

    /** The terms that were found for a coordinate with these parents. */
    record Example(int[] parents, Form form) implements Serializable {}

    /**
     * @param example may be null
     * @param points at which the gradient is known, as {@code [coordinate][point]}
     */
    record Task(List<Member> members, Example example, double[][] points, double[][] draws) implements Serializable {
        /** With only the coordinates that it reads, and the first, which gives the number of points. */
        Task trimmed() {
            double[][] somePoints = Arrays.copyOf(Arrays.copyOf(points, 1), points.length);
            double[][] someDraws = Arrays.copyOf(Arrays.copyOf(draws, 1), draws.length);
            members.stream()
                    .flatMapToInt(
                            member -> IntStream.concat(IntStream.of(member.coordinate), Arrays.stream(member.parents)))
                    .forEach(j -> {
                        somePoints[j] = points[j];
                        someDraws[j] = draws[j];
                    });
            return new Task(members, example, somePoints, someDraws);
        }
    }

    /**
     * @param changes to each parent's gradient
     * @param misfits for each parent, its children's squared residuals at each point
     */
    record Fitted(
            List<Conditional> conditionals,
            List<Form> forms,
            double loss,
            Map<Integer, double[]> changes,
            Map<Integer, double[]> misfits)
            implements Serializable {}

    @Override
    public Fitted apply(Task task) {
        TermValues point = new TermValues(task.points, task.points[0].length);
        TermValues drawn = new TermValues(task.draws, task.draws[0].length);
        Map<Integer, double[]> eliminated = new TreeMap<>();
        Map<Integer, double[]> misfits = new TreeMap<>();
        List<Conditional> conditionals = new ArrayList<>();
        List<Form> forms = new ArrayList<>();
        double loss = 0;
        Example before = task.example;
        for (Member member : task.members) {
            NormalConditional.Data data = new NormalConditional.Data(
                    point,
                    member.coordinate,
                    member.parents,
                    member.slopes,
                    member.weights,
                    deviations,
                    bounded,
                    drawn,
                    Set.of(),
                    member.tolerance);
            boolean alike = before != null && before.parents.length == member.parents.length;
            Found found = fit(
                    data,
                    member.earlier == null && alike
                            ? new Form(before.form.kind, before.form.terms.renamed(before.parents, data))
                            : member.earlier);
            ResidualFit.Outcome outcome = found.outcome;
            forms.add(found.form);
            before = new Example(member.parents, found.form);
            Conditional conditional = outcome.conditional();
            conditional.eliminate(
                    point, member.slopes, parent -> eliminated.computeIfAbsent(parent, k -> new double[point.count()]));
            double[] squares = TermValues.product(outcome.residuals(), outcome.residuals());
            for (int parent : conditional.parents()) {
                LowerTriangular.addScaled(squares, 1, misfits.computeIfAbsent(parent, k -> new double[point.count()]));
            }
            conditionals.add(conditional);
            loss += outcome.loss();
        }
        return new Fitted(conditionals, forms, loss, eliminated, misfits);
    }

    /** @param like may be null */
    private Found fit(NormalConditional.Data data, Form like) {
        Kind kind = like == null ? null : like.kind;
        if (kind == Kind.GIVEN) {
            return new Found(like, ResidualFit.fit(data, like.terms.on(data), like.stretch, false));
        }
        if (kind == Kind.STUDENT) {
            StudentConditional same =
                    StudentConditional.of(data, like.terms.powers().get(0));
            if (same.outcome().loss() < STUDENT_LOSS) {
                return new Found(same);
            }
        }
        NeckCheck.Checked checked = NeckCheck.fit(data, kind == Kind.NORMAL ? like.terms : null, tables);
        Found normal = new Found(new Form(Kind.NORMAL, checked.normal().form()), checked.outcome());
        if (kind == Kind.NORMAL
                || checked.normal().loss() < ResidualFit.SMALL_LOSS
                || data.parents().length > ResidualFit.MOST_TABLE_PARENTS) {
            return normal;
        }
        // A precision that is too high makes any loss small, so the draws' likelihood has a say too.
        return StudentConditional.searched(data)
                .map(Found::new)
                .filter(student -> student.outcome.loss() < STUDENT_LOSS
                        && (student.outcome.loss() < normal.outcome.loss() / 2
                                || ScoreRegression.deviance(student.outcome.conditional(), data.draws())
                                        < ScoreRegression.deviance(normal.outcome.conditional(), data.draws()) - 0.05))
                .orElse(normal);
    }
}
