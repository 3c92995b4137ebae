package warpbridge.job.cli;

import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import warpbridge.job.stan.PriorSwitch;
import warpbridge.job.stan.StanProgram;
import warpbridge.job.text.InputFiles;
import warpbridge.run.InputException;

@Command(
        name = "prior",
        description = "Print a Stan program with its likelihood marked, to show which terms count as its prior.",
        footer = "  warpbridge prior model.stan")
final class PriorCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "PROGRAM", description = "A .stan file.")
    private String program;

    @Override
    public Integer call() {
        InputFiles files = InputFiles.on(null);
        PriorSwitch switched = PriorSwitch.of(StanProgram.read(files.file(program), files), false);
        if (switched.unread().isPresent()) {
            throw new InputException(program, switched.unread().get(), "Then try again.");
        }
        spec.commandLine().getOut().println(switched.program().text());
        return 0;
    }
}
