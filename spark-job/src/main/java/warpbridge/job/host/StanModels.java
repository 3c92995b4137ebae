package warpbridge.job.host;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import warpbridge.job.stan.StanPriors;
import warpbridge.job.stan.StanProgram;
import warpbridge.job.storage.Fingerprint;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.InputFiles;
import warpbridge.model.Data;

/** Loads a Stan model from its program or its library. The paths of its draws are read only for their seed. */
final class StanModels {
    private StanModels() {}

    static LoadedModel fromProgram(InputFile file, Data data, InputFiles files, List<String> draws) {
        StanProgram program = StanProgram.read(file, files);
        CmdStan cmdStan = CmdStan.find(System.getenv(), file.name());
        byte[] library = new StanCompiler(cmdStan, Cache.usual(), file.name()).library(program);
        BridgeStan.Source source = BridgeStan.Source.of(file.name(), "", library, data);
        if (program.drawsRandomNumbers()) {
            source = new StanSeed(source, true).from(files.expand(draws));
        }
        // Stan's transforms, and so the free coordinates of a saved fit, change between its versions.
        String fingerprint =
                new Fingerprint().add(program.text()).add(cmdStan.version()).hex();
        return new LoadedModel(
                StanTarget.of(source, variables -> StanPriors.warnings(program, data, variables)),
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
        String path = file.isLocal() ? file.location().substring("file://".length()) : "";
        BridgeStan.Source source =
                new StanSeed(BridgeStan.Source.of(file.name(), path, library, data), false).from(files.expand(draws));
        return new LoadedModel(StanTarget.of(source, variables -> List.of()), source.fingerprint(), source::release);
    }
}
