package warpbridge.posteriors;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * A folder with {@code model.stan}, {@code data.json} and two independent sets of CmdStan's CSV files, {@code draws-1}
 * and {@code draws-2}. If log c is known, {@code answer.txt} starts with it. Results go into {@code results}.
 */
record Posterior(Path folder) {
    static final List<Integer> SETS = List.of(1, 2);

    /** The folders in this one that are complete. */
    static List<Posterior> in(Path parent) throws IOException {
        return list(parent).stream()
                .map(Posterior::new)
                .filter(found -> Files.exists(found.model())
                        && SETS.stream().map(found::draws).allMatch(Files::isDirectory))
                .toList();
    }

    String name() {
        return folder.getFileName().toString();
    }

    Path model() {
        return folder.resolve("model.stan");
    }

    Path data() {
        return folder.resolve("data.json");
    }

    Path draws(int set) {
        return folder.resolve("draws-" + set);
    }

    /** The job's result folder. */
    Path ourResult(int set) {
        return folder.resolve("results/warpbridge-" + set);
    }

    Path peerResult(int set) {
        return folder.resolve("results/bridgesampling-" + set + ".json");
    }

    /** NaN if it is not known. */
    double answer() throws IOException {
        Path file = folder.resolve("answer.txt");
        return Files.exists(file)
                ? Double.parseDouble(Files.readString(file).strip().split("\\s")[0])
                : Double.NaN;
    }

    /** Counted in every row of the files, so they should hold no warm-up. */
    long divergences(int set) throws IOException {
        long count = 0;
        for (Path file : list(draws(set))) {
            List<String> rows = Files.readAllLines(file).stream()
                    .filter(line -> !line.startsWith("#") && !line.isBlank())
                    .toList();
            int column = rows.isEmpty() ? -1 : List.of(rows.get(0).split(",")).indexOf("divergent__");
            if (column >= 0) {
                count += rows.stream()
                        .skip(1)
                        .filter(row -> Double.parseDouble(row.split(",", column + 2)[column]) != 0)
                        .count();
            }
        }
        return count;
    }

    private static List<Path> list(Path folder) throws IOException {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.sorted().toList();
        }
    }
}
