package warpbridge.job.cli;

import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point of the launcher and of spark-submit. */
@Command(
        name = "warpbridge",
        description = "Normalizing constants and Bayes factors from MCMC draws, with honest errors.",
        mixinStandardHelpOptions = true,
        versionProvider = Version.class,
        footerHeading = "%nExample:%n",
        footer = {
            "  warpbridge estimate --draws fit/ --model schools.py --data data.json --out out/",
            "",
            "Exit codes: 0 a result; 2 bad usage, input or model; 3 an unreliable result; 1 anything else."
        })
public final class Main {
    private static final Map<String, Supplier<Object>> COMMANDS = new LinkedHashMap<>();

    static {
        COMMANDS.put("estimate", EstimateCommand::new);
        COMMANDS.put("hypotheses", OneFitCommand.Hypotheses::new);
        COMMANDS.put("sensitivity", OneFitCommand.Sensitivity::new);
        COMMANDS.put("ratio", RatioCommand::new);
        COMMANDS.put("bridge", BridgeCommand::new);
        COMMANDS.put("sample", SampleCommand::new);
        COMMANDS.put("evidence", EvidenceCommand::new);
        COMMANDS.put("compare", FinishedRunsCommand.Compare::new);
        COMMANDS.put("tension", FinishedRunsCommand.OfTension::new);
        COMMANDS.put("check", CheckCommand::new);
        COMMANDS.put("prior", PriorCommand::new);
        COMMANDS.put("completion", CompletionCommand::new);
        COMMANDS.put("help", CommandLine.HelpCommand::new);
    }

    private Main() {}

    public static void main(String[] args) {
        if (Server.ARGUMENTS.equals(List.of(args))) {
            Server.serve();
            System.exit(0);
        }
        DriverExit.run(List.of(args), (out, err) -> run(args, out, err));
    }

    static int run(String[] args, PrintWriter out, PrintWriter err) {
        Faults faults = new Faults(args, err);
        try {
            Logging.configure(faults.verbose());
            CommandLine line = commandLine(args.length == 0 ? "" : args[0])
                    .setOut(out)
                    .setErr(err)
                    .setParameterExceptionHandler((fault, given) -> faults.refuse(fault))
                    .setExecutionExceptionHandler((fault, command, parsed) -> faults.report(fault));
            return line.execute(SettingsFile.expand(args, line));
        } catch (RuntimeException | Error e) {
            return faults.refuse(e);
        } finally {
            out.flush();
            err.flush();
        }
    }

    static boolean writesAResult(String command) {
        return COMMANDS.containsKey(command) && COMMANDS.get(command).get() instanceof ResultCommand;
    }

    /** Reading every command's annotations would slow each start, so a command that runs is built alone. */
    static CommandLine commandLine(String first) {
        boolean alone = COMMANDS.containsKey(first) && !first.equals("help") && !first.equals("completion");
        CommandLine line = new CommandLine(new Main());
        COMMANDS.forEach((name, command) -> {
            if (!alone || name.equals(first)) {
                line.addSubcommand(name, command.get());
            }
        });
        line.getSubcommands().values().stream()
                .map(CommandLine::getCommandSpec)
                .filter(command -> !command.helpCommand())
                .forEach(command -> command.mixinStandardHelpOptions(true)
                        .versionProvider(new Version())
                        .usageMessage()
                        .footerHeading("%nExample:%n")
                        .sortOptions(false)
                        .abbreviateSynopsis(true)
                        .longOptionsMaxWidth(28));
        return Values.register(line)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setUsageHelpWidth(100);
    }
}
