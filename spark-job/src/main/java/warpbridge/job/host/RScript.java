package warpbridge.job.host;

import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import warpbridge.internal.draws.Variable;
import warpbridge.job.read.DataFile;
import warpbridge.job.read.FirstDraws;
import warpbridge.job.storage.Fingerprint;
import warpbridge.job.storage.HadoopSettings;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.InputFiles;
import warpbridge.model.Data;
import warpbridge.run.InputException;

/**
 * Loads an R model file. Its worker's greeting goes on with the three parts of a {@link DataFile} that only R can use,
 * the choice among the script's calls of bridge_sampler, and a map of the first draws, which is empty unless it asked.
 */
final class RScript {
    /** "analysis.R#H1" or "analysis.R#2". */
    private static final Pattern CHOICE = Pattern.compile("(?is)(.*\\.r)#([^/]+)");

    private RScript() {}

    static boolean choosesACall(String model) {
        return CHOICE.matcher(model).matches() && !model.matches("(?is).*\\.r");
    }

    static LoadedModel load(String model, DataFile data, List<String> draws, HadoopSettings hadoop) {
        Matcher chosen = CHOICE.matcher(model);
        boolean chooses = choosesACall(model) && chosen.matches();
        InputFile file = InputFiles.on(hadoop).file(chooses ? chosen.group(1) : model);
        String choice = chooses ? chosen.group(2) : "";
        Script plain = Script.of(Language.R, file, data.values());
        Script script = greeted(plain, data, choice, Map.of());
        LoadedModel loaded = script.load(data.values());
        Protocol.Ready ready = Workers.call(script, Worker::ready);
        if (!ready.needsValues() && (!ready.needsOrder() || draws.isEmpty())) {
            return loaded;
        }
        boolean kept = false;
        try {
            if (draws.isEmpty()) {
                throw new InputException(
                        file.name(),
                        "param_types has a simplex, and without draws there is no telling whether lb names its last"
                                + " element",
                        "Declare it as in Stan, with parameters <- \"simplex[K] p;\" and log_density(p, data).");
            }
            List<Variable> variables = loaded.target().variables();
            Map<String, double[]> first = FirstDraws.read(draws, variables, hadoop);
            kept = !ready.needsValues() && List.copyOf(first.keySet()).equals(Variable.columnNames(variables));
            return kept ? loaded : greeted(plain, data, choice, first).load(data.values());
        } finally {
            if (!kept) {
                loaded.close();
            }
        }
    }

    static Script greeted(Script script, DataFile data, String choice, Map<String, double[]> draws) {
        byte[] more = new Message()
                .data(Data.of(data.logical(), ""))
                .text(data.dump())
                .raw(data.saved())
                .text(choice)
                .data(Data.of(draws, ""))
                .bytes();
        boolean plain = data.logical().isEmpty() && data.dump().isEmpty() && data.saved().length == 0;
        String fingerprint = plain && choice.isEmpty() && draws.isEmpty()
                ? script.fingerprint()
                : new Fingerprint().add(script.fingerprint()).add(more).hex();
        return script.followedBy(more, fingerprint);
    }
}
