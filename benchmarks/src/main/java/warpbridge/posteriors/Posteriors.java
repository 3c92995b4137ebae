package warpbridge.posteriors;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import warpbridge.job.cli.Main;
import warpbridge.run.InputException;

/**
 * Runs WarpBridge and R's bridgesampling on a folder of {@link Posterior}s, and prints their table. Each result is
 * written as it finishes. R's are made only if they are missing; ours are always made again.
 *
 * <p>Arguments: {@code all|warpbridge|bridgesampling|table FOLDER [NAME...]}. The system property {@code peer} names R's script.
 */
public final class Posteriors {
    private static final List<String> STEPS = List.of("all", "warpbridge", "bridgesampling", "table");

    private Posteriors() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        if (arguments.length < 2 || !STEPS.contains(arguments[0]) || !Files.isDirectory(Path.of(arguments[1]))) {
            refuse("Give " + String.join(" or ", STEPS)
                    + ", then a folder of posteriors, and then any of their names.");
        }
        List<String> names = List.of(arguments).subList(2, arguments.length);
        List<Posterior> chosen = Posterior.in(Path.of(arguments[1])).stream()
                .filter(posterior -> names.isEmpty() || names.contains(posterior.name()))
                .toList();
        if (chosen.isEmpty() || chosen.size() < names.size()) {
            refuse("Each posterior must be a folder in " + arguments[1]
                    + " with model.stan, data.json, draws-1 and draws-2. Found: "
                    + chosen.stream().map(Posterior::name).toList());
        }
        List<String> steps = arguments[0].equals("all") ? STEPS : List.of(arguments[0]);
        for (Posterior posterior : chosen) {
            for (int set : Posterior.SETS) {
                if (steps.contains("warpbridge")) {
                    runOurs(posterior, set);
                }
                if (steps.contains("bridgesampling") && !Files.exists(posterior.peerResult(set))) {
                    runPeer(posterior, set);
                }
            }
        }
        System.out.print(Table.of(chosen));
    }

    /** In a process of its own, with default settings. A run that fails leaves no result, and the table shows that. */
    private static void runOurs(Posterior posterior, int set) throws IOException, InterruptedException {
        System.err.println(posterior.name() + ", set " + set + ": WarpBridge");
        Path out = posterior.ourResult(set);
        Files.deleteIfExists(out.resolve("result.json"));
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName(), "estimate"));
        command.addAll(List.of("--model=" + posterior.model(), "--data=" + posterior.data()));
        command.addAll(List.of("--draws=" + posterior.draws(set), "--out=" + out, "--quiet"));
        new ProcessBuilder(command)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start()
                .waitFor();
    }

    private static void runPeer(Posterior posterior, int set) throws InterruptedException {
        System.err.println(posterior.name() + ", set " + set + ": bridgesampling");
        try {
            Peer.run(posterior, set, Path.of(System.getProperty("peer")));
        } catch (IOException | InputException e) {
            System.err.println(e.getMessage());
        }
    }

    private static void refuse(String message) {
        System.err.println(message);
        System.exit(2);
    }
}
