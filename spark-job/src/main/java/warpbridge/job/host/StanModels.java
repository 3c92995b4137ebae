package warpbridge.job.host;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.job.stan.PriorSwitch;
import warpbridge.job.stan.StanProgram;
import warpbridge.job.storage.Fingerprint;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.InputFiles;
import warpbridge.model.Data;
import warpbridge.run.InputException;

/** Loads a Stan model from its program or its library. The paths of its draws are read only for their seed. */
final class StanModels {
    private StanModels() {}

    static LoadedModel fromProgram(InputFile file, Data data, InputFiles files, List<String> draws) {
        StanProgram program = StanProgram.read(file, files);
        CmdStan cmdStan = CmdStan.find(System.getenv(), file.name());
        StanCompiler compiler = new StanCompiler(cmdStan, Cache.usual(), file.name());
        PriorSwitch switched = PriorSwitch.of(program, true);
        byte[] library;
        try {
            library = compiler.library(switched.program());
        } catch (InputException e) {
            // A fault of the program's own is reported on its own text.
            library = compiler.library(program);
            switched = new PriorSwitch(
                    program, Optional.of("Stan did not accept the program once its likelihood was marked"));
        }
        BridgeStan.Source source =
                BridgeStan.Source.of(file.name(), "", library, data.with(PriorSwitch.setting(false)));
        if (program.drawsRandomNumbers()) {
            source = new StanSeed(source, true).from(files.expand(draws));
        }
        // Stan's transforms, and so the free coordinates of a saved fit, change between its versions.
        String fingerprint =
                new Fingerprint().add(program.text()).add(cmdStan.version()).hex();
        return new LoadedModel(
                StanTarget.of(
                        source,
                        switched.unread().isEmpty(),
                        switched.unread().stream()
                                .map(reason -> WarningCode.PRIOR_NOT_CHECKED
                                        .finding(reason)
                                        .warning())
                                .toList()),
                fingerprint,
                source::release);
    }

    static LoadedModel fromLibrary(InputFile file, Data data, InputFiles files, List<String> draws) {
        byte[] library;
        try (InputStream in = file.stream(0)) {
            library = in.readAllBytes();
        } catch (IOException e) {
            throw file.unreadable(e);
        }
        String path = file.localPath();
        BridgeStan.Source source =
                new StanSeed(BridgeStan.Source.of(file.name(), path, library, data), false).from(files.expand(draws));
        return new LoadedModel(StanTarget.of(source, false, List.of()), source.fingerprint(), source::release);
    }
}
