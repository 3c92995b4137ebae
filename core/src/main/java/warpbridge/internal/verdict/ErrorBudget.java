package warpbridge.internal.verdict;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A standard error as named parts, whose squares add up to its square. docs/estimator.md derives each. */
public record ErrorBudget(Map<Part, Double> parts) {
    public static final ErrorBudget NONE = new ErrorBudget(Map.of());

    /** A source of error, with what would shrink it. */
    public enum Part {
        DRAWS("More effective draws would shrink it."),
        AUXILIARY_DRAWS("More evaluations would shrink it: ask for them with --target-error."),
        SECOND_SAMPLE("More effective draws from the second density would shrink it."),
        UNSEEN_TAIL(
                "It allows for tails that no point reached. More evaluations would shrink it: ask for them with --target-error."),
        MISSED_MASS(
                "It allows for mass that the chains did not visit. Chains without divergences, in the order drawn, would remove it."),
        BEYOND_DRAWS(
                "It allows for a wall, or for mass, just beyond the last draw. More effective draws would shrink it."),
        POOR_OVERLAP(
                "The samples hardly meet. More draws, or a parameterisation that is closer to normal, would shrink it."),
        DISAGREEMENT("Parts of the run disagree. Longer chains, and the optimal bridge, would remove it."),
        SYMMETRY(
                "It comes from draws that lie between symmetric modes. An ordering or a sign constraint would remove it."),
        MISSED_MODES("Chains that visit every mode would remove it."),
        FAILED_POINTS("A model that works at every point would remove it."),
        DENSITY_NOISE("A log density that is exact, and in double precision, would remove it."),
        ROUNDING("It is the precision of the arithmetic, and nothing would shrink it.");

        private final String remedy;

        Part(String remedy) {
            this.remedy = remedy;
        }

        public String remedy() {
            return remedy;
        }
    }

    /** One row of {@code error_budget}. */
    public record Entry(Part part, double standardError) {}

    public ErrorBudget plus(Part part, double standardError) {
        Map<Part, Double> more = new TreeMap<>(parts);
        if (standardError != 0) {
            more.merge(part, standardError, Math::hypot);
        }
        return new ErrorBudget(more);
    }

    /** The budget of a sum or a difference of independent estimates. */
    public ErrorBudget plus(ErrorBudget other) {
        return other.entries().stream()
                .reduce(this, (sum, entry) -> sum.plus(entry.part, entry.standardError), ErrorBudget::plus);
    }

    /** Raises the whole to a floor. What that adds is the part.  */
    public ErrorBudget atLeast(Part part, double floor) {
        double now = standardError();

        return now < floor ? plus(part, floor * Math.sqrt(1 - Math.pow(now / floor, 2))) : this;
    }

    public double standardError() {
        return parts.values().stream().reduce(0.0, Math::hypot);
    }

    /** The largest first. */
    public List<Entry> entries() {
        return parts.entrySet().stream()
                .map(entry -> new Entry(entry.getKey(), entry.getValue()))
                .sorted(Comparator.comparingDouble(entry -> -entry.standardError))
                .toList();
    }
}
