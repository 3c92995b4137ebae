package warpbridge.job.host;

import java.util.List;
import java.util.Locale;
import warpbridge.job.read.DataFile;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.job.text.InputFiles;
import warpbridge.job.text.TextFiles;
import warpbridge.model.Data;
import warpbridge.run.InputException;

/** Loads whatever {@code --model} names. The target carries the model's bytes and its data wherever it is sent. */
public final class Models {
    private static final String KINDS =
            "Give a .java, .py, .R or .stan file, a Stan model compiled by BridgeStan (.so), or the name of a class.";

    private Models() {}

    /** A class is looked for with the thread's context class loader. */
    public static LoadedModel load(String model, Data data, HadoopSettings hadoop) {
        return load(model, DataFile.of(data), List.of(), hadoop);
    }

    /** @param draws the paths of the model's draws, for the seed of Stan's transformed data and R's order of parameters */
    public static LoadedModel load(String model, DataFile dataFile, List<String> draws, HadoopSettings hadoop) {
        Data data = dataFile.values();
        InputFiles files = InputFiles.on(hadoop);
        String extension = RScript.choosesACall(model) ? "r" : model.substring(model.lastIndexOf('.') + 1);
        switch (model.contains(".") ? extension.toLowerCase(Locale.ROOT) : "") {
            case "java":
                return JavaSource.compile(TextFiles.read(files.file(model)), model)
                        .load(data);
            case "py":
                return Script.of(Language.PYTHON, files.file(model), data).load(data);
            case "r":
                return RScript.load(model, dataFile, draws, hadoop);
            case "session":
                return RSession.load(files.file(model), data);
            case "so", "dylib":
                return StanModels.fromLibrary(files.file(model), data, files, draws);
            case "stan":
                return StanModels.fromProgram(files.file(model), data, files, draws);
            case "bug", "bugs", "jags":
                throw new InputException(model, "a BUGS program cannot be evaluated from outside its sampler", KINDS);
            default:
                return Classes.named(model)
                        .orElseThrow(() -> new InputException(
                                model,
                                "this is neither a model file nor a class on the class path",
                                KINDS + " Name a class's jar with --jars."))
                        .load(data);
        }
    }
}
