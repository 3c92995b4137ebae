package warpbridge.internal.proposal;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** A product of factors. With none it is the constant 1. */
public final class Term implements Serializable {
    public static final Term ONE = new Term(List.of());

    private static final Comparator<Factor> ORDER = Comparator.comparingInt(Factor::coordinate)
            .thenComparing(Factor::kind)
            .thenComparingDouble(Factor::parameter);

    private final List<Factor> factors;

    /** Kept, since looking terms up is much of a fit's work. It is the same in every process. */
    private final int hash;

    public Term(List<Factor> factors) {
        this.factors = factors;
        int sum = 1;
        for (Factor factor : factors) {
            sum = 8191 * sum
                    + 31 * (4 * factor.coordinate() + factor.kind().ordinal())
                    + Double.hashCode(factor.parameter());
        }
        hash = sum;
    }

    public List<Factor> factors() {
        return factors;
    }

    @Override
    public int hashCode() {
        return hash;
    }

    @Override
    public boolean equals(Object other) {
        return other == this || other instanceof Term term && hash == term.hash && factors.equals(term.factors);
    }

    public Term times(Factor factor) {
        List<Factor> more = new ArrayList<>(factors);
        more.add(factor);
        more.sort(ORDER);
        return new Term(List.copyOf(more));
    }

    public int degree() {
        return factors.size();
    }

    Term without(int place) {
        List<Factor> rest = new ArrayList<>(factors);
        rest.remove(place);
        return new Term(rest);
    }
}
