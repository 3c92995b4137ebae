package warpbridge.job.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import warpbridge.internal.json.Json;
import warpbridge.job.compare.DataDigests;
import warpbridge.job.read.ReadOptions;
import warpbridge.job.storage.Fingerprint;
import warpbridge.job.text.InputFile;
import warpbridge.model.Data;

/** The inputs and settings of a run: the {@code run} section of its result, and the fingerprint of its checkpoints. */
final class RunRecord {
    /** Sizes and times can be copied along with other content, so the start of some files is hashed too. */
    private static final int SAMPLED_FILES = 32;

    private static final int SAMPLED_BYTES = 1 << 16;

    private final Map<String, Object> inputs = new LinkedHashMap<>();
    private final Map<String, Object> settings = new LinkedHashMap<>();
    private final Map<String, Object> fingerprints = new LinkedHashMap<>();
    private final Map<String, Object> versions = new LinkedHashMap<>();
    private final Fingerprint contents = new Fingerprint();
    private String engine = "threads";

    RunRecord() {
        versions.put("warpbridge", Version.number());
        versions.put("java", System.getProperty("java.version"));
    }

    void model(String prefix, String model, String fingerprint, String dataFile, Data data) {
        inputs.put(prefix + "model", Secrets.hide(model));
        if (dataFile != null) {
            inputs.put(prefix + "data", Secrets.hide(dataFile));
        }
        fingerprints.put(prefix + "model", fingerprint);
        fingerprints.put(prefix + "data", new Fingerprint().add(data.toJson()).hex());
        fingerprints.put(prefix + "arrays", DataDigests.of(data));
    }

    void files(String role, List<String> paths, List<InputFile> files, ReadOptions reading) {
        inputs.put(role, Secrets.hide(paths));
        settings.put("burn_in", reading.burnIn());
        settings.put("thin", reading.thin());
        contents.add(role);
        int step = 1 + files.size() / SAMPLED_FILES;
        for (int i = 0; i < files.size(); i++) {
            add(files.get(i), i % step == 0);
        }
    }

    /** @param checksum of its rows, since a table has no time of change */
    void table(String role, String table, String checksum, ReadOptions reading) {
        files(role, List.of(table), List.of(), reading);
        contents.add(checksum);
    }

    void describe(Map<String, String> facts) {
        inputs.putAll(facts);
    }

    void library(InputFile jar) {
        add(jar, true);
    }

    private void add(InputFile file, boolean sampled) {
        contents.add(file.location()).add(file.stamp());
        try {
            if (file.isLocal()) {
                contents.add(changeTime(Path.of(file.localPath())));
            }
            if (sampled) {
                try (InputStream in = file.stream(0)) {
                    contents.add(in.readNBytes(SAMPLED_BYTES));
                }
            }
        } catch (IOException e) {
            throw file.unreadable(e);
        }
    }

    /** Every write sets it, and no tool can set it back. */
    private static String changeTime(Path file) throws IOException {
        boolean unix = file.getFileSystem().supportedFileAttributeViews().contains("unix");
        return unix ? Files.getAttribute(file, "unix:ctime").toString() : "";
    }

    void settings(Map<String, Object> more) {
        settings.putAll(more);
    }

    void spark(String master, String version) {
        engine = "spark " + Secrets.hide(master);
        versions.put("spark", version);
    }

    /**
     * Called once, when every input has been noted. It gives the fingerprint for a version of the stages. The engine is left
     * out, as it does not change the answer.
     */
    UnaryOperator<String> fingerprint(String command) {
        contents.add(command);
        byte[] rest = Json.write(List.of(settings, fingerprints)).getBytes(StandardCharsets.UTF_8);
        return stages -> contents.copy().add(stages).add(rest).hex();
    }

    Map<String, Object> section(List<String> arguments, double seconds, List<String> resumed) {
        Map<String, Object> run = new LinkedHashMap<>();
        run.put("command", Secrets.hide(arguments));
        run.put("directory", System.getProperty("user.dir"));
        run.put("inputs", inputs);
        run.put("settings", settings);
        run.put("fingerprints", fingerprints);
        run.put("versions", versions);
        run.put("engine", engine);
        run.put("resumed", resumed);
        run.put("seconds", Math.round(seconds * 1000) / 1000.0);
        return run;
    }
}
