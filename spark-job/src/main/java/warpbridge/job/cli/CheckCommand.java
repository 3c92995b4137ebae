package warpbridge.job.cli;

import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import warpbridge.internal.target.Target;
import warpbridge.job.checking.Check;
import warpbridge.job.read.DrawFiles;
import warpbridge.job.read.FileDraws;
import warpbridge.job.read.ReadOptions;
import warpbridge.run.Settings;

@Command(
        name = "check",
        description =
                "Show what estimate would read, log q at a few draws, and the cost of the run. It writes nothing.",
        footer = {
            "  warpbridge check --draws examples/schools/draws --model examples/schools/Schools.java \\",
            "      --data examples/schools/data.json"
        })
final class CheckCommand implements Callable<Integer> {
    private static final long PREVIEW_BYTES = 128 << 20;

    @Spec
    private CommandSpec spec;

    @Mixin
    private DrawOptions draws;

    @Mixin
    private ModelOptions model;

    @Mixin
    private SettingsOptions options;

    @Option(names = "--fit-on", arity = "1..*", paramLabel = "PATH", description = "Also open these draws for the fit.")
    private List<String> fitOn;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Ignored, so that the arguments of estimate work as they are.")
    private String out;

    @Mixin
    private EngineOptions engine;

    @Override
    public Integer call() {
        try (Session session =
                new Session(spec.name(), engine, spec.commandLine().getErr())) {
            Settings settings = options.settings(session.hadoop());
            Target target = model.load(session, draws.paths()).target();
            if (fitOn != null) {
                preview(fitOn, target, session).close();
            }
            try (FileDraws opened = preview(draws.files(), target, session)) {
                session.progress().close();
                // Each part is shown as soon as it is known, since it may explain a fault in the next.
                new Check(opened, target, settings).run(spec.commandLine().getOut()::println);
            }
        }
        return 0;
    }

    /** A preview is small, so it uses Spark only if a master was asked for. */
    private FileDraws preview(List<String> paths, Target target, Session session) {
        ReadOptions reading = draws.thinning().readOptions().withPreview(PREVIEW_BYTES);
        return DrawFiles.open(paths, target.variables(), reading, session.engine(List.of()), session.hadoop());
    }
}
