package warpbridge.job.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "completion",
        description = "Print a script that completes commands and options in bash and zsh.",
        footer = "  source <(warpbridge completion)")
final class CompletionCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Override
    public void run() {
        String script = AutoComplete.bash(spec.root().name(), spec.root().commandLine());
        // Paths are plain strings here, for which picocli would stop the shell from offering file names.
        spec.commandLine().getOut().print(script.replace("compopt +o default", "compopt -o default"));
    }
}
