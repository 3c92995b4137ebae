package warpbridge.job.report;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.PrintWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ProgressPrinterTest {
    @Test
    void aStageShowsItsShareOfTheRunAndTheEstimateSoFar() {
        List<String> heard = new ArrayList<>();
        try (ProgressPrinter printer = new ProgressPrinter(new PrintWriter(Writer.nullWriter()), true)) {
            printer.follow(() -> "", (stage, status) -> heard.add(status));
            printer.estimate(-31.3113, 0.002);
            printer.planned(0.25, 0.75, 2);
            printer.report("bridge draws", 0);
            printer.report("bridge draws", 0.5);
            printer.report("solve", 0);
        }
        assertEquals(
                List.of(
                        "bridge draws, 25% of the run, log c so far -31.3113 +- 0.0020",
                        "bridge draws 50%, 50% of the run, log c so far -31.3113 +- 0.0020",
                        "solve, log c so far -31.3113 +- 0.0020"),
                heard);
    }

    @Test
    void theTimeLeftIsAtThePaceOfTheStage() {
        ProgressPrinter.Plan plan = new ProgressPrinter.Plan(0.2, 0.6, 8);
        assertEquals(70, plan.secondsLeft(0.25, 10), 1e-9);
    }
}
