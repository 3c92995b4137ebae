package warpbridge.job.cli;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import warpbridge.job.store.OutcomeNote;

/**
 * Shows how a driver on the cluster ended. submit-scripts/submit runs it with the driver's own arguments. It exits with
 * {@value #FOUND} plus the driver's code, so that no failure of its own passes for the driver's.
 */
public final class OutcomeReader {
    private static final int FOUND = 100;

    private OutcomeReader() {}

    public static void main(String[] args) {
        Optional<OutcomeNote.Outcome> outcome = note(List.of(args)).flatMap(OutcomeNote::take);
        outcome.ifPresent(ended -> {
            System.err.print(ended.errors());
            System.out.print(ended.output());
        });
        System.exit(outcome.map(ended -> FOUND + ended.code()).orElse(0));
    }

    /** Empty for a command that has no folder. */
    static Optional<OutcomeNote> note(List<String> args) {
        Map<String, String> properties = new HashMap<>();
        for (int i = 0; i < args.size(); i++) {
            SettingsFile.valueOf("--conf", args.subList(i, Math.min(args.size(), i + 2)))
                    .map(setting -> setting.split("=", 2))
                    .filter(setting -> setting.length == 2)
                    .ifPresent(setting -> properties.put(setting[0], setting[1]));
        }
        return SettingsFile.valueOf("--out", args)
                .filter(out -> !args.get(0).equals("check"))
                .map(out -> new OutcomeNote(out, SparkStart.hadoop(properties), System.getProperty(DriverExit.NOTE)));
    }
}
