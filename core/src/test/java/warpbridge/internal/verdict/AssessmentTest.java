package warpbridge.internal.verdict;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import warpbridge.internal.math.Tabulate;
import warpbridge.run.Warning;

class AssessmentTest {
    private static final ErrorBudget.Part[] PARTS = ErrorBudget.Part.values();

    @Test
    void thePartsSquaresAddUpAndAFloorIsWhatItAdds() {
        Random random = new Random(1);
        for (int run = 0; run < 200; run++) {
            ErrorBudget budget = ErrorBudget.NONE;
            double expected = 0;
            for (int step = 0; step < 6; step++) {
                ErrorBudget.Part part = PARTS[random.nextInt(PARTS.length)];
                double size = Math.exp(3 * random.nextGaussian());
                boolean floor = random.nextBoolean();
                budget = floor ? budget.atLeast(part, size) : budget.plus(part, size);
                expected = floor ? Math.max(expected, size) : Math.hypot(expected, size);
            }
            assertEquals(expected, budget.standardError(), 1e-12 * expected);
            assertEquals(
                    expected * expected,
                    Tabulate.sum(budget.entries(), entry -> Math.pow(entry.standardError(), 2)),
                    1e-12 * expected * expected);
            assertEquals(Math.sqrt(2) * expected, budget.plus(budget).standardError(), 1e-12 * expected);
        }
    }

    private static Assessment of(double estimate, Finding... findings) {
        return new Assessment(estimate, ErrorBudget.NONE.plus(ErrorBudget.Part.DRAWS, 0.3), List.of(findings));
    }

    private static List<String> codes(Assessment assessment) {
        return Tabulate.list(assessment.warnings(), Warning::code);
    }

    @Test
    void aFindingThatIsExplainedRaisesNoWarningButKeepsItsError() {
        Finding shuffled = WarningCode.SHUFFLED_ROWS
                .finding("they lie in clumps", 9.0)
                .widening(ErrorBudget.Part.MISSED_MASS, 0.4);
        Assessment both = of(1, shuffled, WarningCode.MODE_MISSED.finding("Exchanging labels changes nothing"));
        assertEquals(List.of("mode-missed"), codes(both));
        assertEquals(0.5, both.error().standardError(), 1e-15);
        assertEquals("mode-missed", both.rows().get(0).explainedBy());
        assertEquals(9.0, both.rows().get(0).figures().get("design_effect"));
    }

    @Test
    void inARatioCorrectionsSubtractAndNoModelExplainsTheOthersFinding() {
        Finding counted =
                WarningCode.SYMMETRIC_MODES.finding("A map", 1, 2.0, 0.7).correcting(0.7);
        Assessment ratio = of(5, WarningCode.NOISY_DENSITY.finding(0.1))
                .over(of(2, counted, WarningCode.WRONG_GRADIENT.finding("mu", 1, 9)));
        assertEquals(2.3, ratio.estimate(), 1e-15);
        assertEquals(List.of("noisy-density", "wrong-gradient"), codes(ratio));
        assertEquals(1, ratio.notes().size());
    }
}
