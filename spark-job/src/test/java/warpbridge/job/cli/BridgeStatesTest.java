package warpbridge.job.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import warpbridge.run.Result;
import warpbridge.run.Settings;
import warpbridge.spark.SparkWarpBridge;

/**
 * One run of parallel tempering in each of the forms that the bridge command takes. The prior is N(0, 1) and the log
 * likelihood -15 x^2 / 2, so log c is -log(1 + 15 beta) / 2.
 */
class BridgeStatesTest {
    private static final int STATES = 17;
    private static final int STEPS = 600;
    private static final double LOG_CONSTANT = -Math.log(4);
    private static final String DENSITIES =
            IntStream.rangeClosed(1, STATES).mapToObj(k -> "log_q" + k).collect(Collectors.joining(","));
    private static final List<Draw> DRAWS = run();

    @TempDir
    Path work;

    private int files;

    private record Draw(int step, int state, int replica, double likelihood) {
        String tempered() {
            return beta(state) + "," + likelihood;
        }

        String densities() {
            return state
                    + 1
                    + IntStream.range(0, STATES)
                            .mapToObj(k -> "," + beta(k) * likelihood)
                            .collect(Collectors.joining());
        }
    }

    private static double beta(int state) {
        return Math.pow(state / (STATES - 1.0), 2);
    }

    private static List<Draw> run() {
        Random random = new Random(1);
        List<Integer> replicas =
                new ArrayList<>(IntStream.range(0, STATES).boxed().toList());
        double[] x = new double[STATES];
        List<Draw> draws = new ArrayList<>();
        for (int step = -100; step < STEPS; step++) {
            for (int k = 0; k < STATES; k++) {
                int r = replicas.get(k);
                x[r] = 0.8 * x[r] + 0.6 * random.nextGaussian() / Math.sqrt(1 + 15 * beta(k));
                draws.add(new Draw(step, k, r, -7.5 * x[r] * x[r]));
            }
            for (int k = step & 1; k + 1 < STATES; k += 2) {
                double gain = Math.pow(x[replicas.get(k + 1)], 2) - Math.pow(x[replicas.get(k)], 2);
                if (random.nextDouble() < Math.exp(7.5 * (beta(k + 1) - beta(k)) * gain)) {
                    Collections.swap(replicas, k, k + 1);
                }
            }
        }
        return draws.subList(100 * STATES, draws.size());
    }

    private Path write(String header, Stream<String> rows) throws IOException {
        return Files.write(
                work.resolve(files++ + ".csv"),
                Stream.concat(Stream.of(header), rows).toList());
    }

    private Path table(String header, Comparator<Draw> order, Function<Draw, String> row) throws IOException {
        return write(header, DRAWS.stream().sorted(order).map(row));
    }

    private Path byState() throws IOException {
        return table("beta,log_likelihood", Comparator.comparing(Draw::state), Draw::tempered);
    }

    private Path byReplica() throws IOException {
        return table(
                "chain,draw,source," + DENSITIES,
                Comparator.comparing(Draw::step),
                draw -> draw.replica + "," + draw.step + "," + draw.densities());
    }

    private Run bridge(Path values, Object... options) {
        return Run.of(work.resolve("out-" + files++), "bridge", "--values", values, List.of(options));
    }

    @Test
    void everyListingOfOneRunGivesOneEstimateAndOneError() throws IOException {
        Run stacked = bridge(byState());
        stacked.assertNear(LOG_CONSTANT);
        assertEquals("log_constant", stacked.get("quantity"));
        assertTrue(stacked.number("standard_error")
                > 1.5 * bridge(byState(), "--independent").number("standard_error"));
        Comparator<Draw> steps = Comparator.comparing(Draw::step);
        Comparator<Draw> falling = Comparator.comparing(Draw::state).reversed();
        for (Path other : List.of(
                byReplica(),
                table("beta,log_likelihood", steps, Draw::tempered),
                table("draw,beta,log_likelihood", steps.reversed(), draw -> 10 * draw.step + "," + draw.tempered()),
                table(
                        "chain,beta,log_likelihood",
                        Comparator.comparing(Draw::replica),
                        draw -> draw.replica + "," + draw.tempered()),
                table(
                        "state\tpower\tlikelihood",
                        falling,
                        draw -> (draw.step + "," + draw.tempered()).replace(',', '\t')),
                table("pathLikelihood.theta,pathLikelihood.delta", falling, Draw::tempered))) {
            Run run = bridge(other);
            assertEquals("ok", run.get("verdict"), run.out());
            assertEquals(-stacked.number("estimate"), Math.abs(run.number("estimate")), 1e-9);
            assertEquals(1, run.number("standard_error") / stacked.number("standard_error"), 0.1);
        }
    }

    @Test
    void aBurnInIsCutFromEachStateOrFromEachReplica() throws IOException {
        double late = bridge(write(
                        "beta,log_likelihood",
                        DRAWS.stream()
                                .filter(draw -> draw.step >= 200 && draw.step % 2 == 0)
                                .map(Draw::tempered)))
                .number("estimate");
        Path unnumbered = table(
                "chain,beta,log_likelihood",
                Comparator.comparing(Draw::replica),
                draw -> draw.replica + "," + draw.tempered());
        Path uneven = table(
                "draw,beta,log_likelihood",
                Comparator.comparing(Draw::state),
                draw -> draw.step * draw.step + "," + draw.tempered());
        for (Path values : List.of(byState(), byReplica(), unnumbered, uneven)) {
            Run run = bridge(values, "--burn-in", 200, "--thin", 2);
            assertEquals(-late, Math.abs(run.number("estimate")), 1e-9);
        }
    }

    @Test
    void aDatasetAndParquetGiveTheAnswerOfTheTable() throws IOException {
        Path file = byReplica();
        Run table = bridge(file);
        String parquet = work.resolve("values.parquet").toString();
        try (SparkSession spark = SparkSession.builder()
                .master("local[2]")
                .config("spark.ui.enabled", "false")
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.sql.shuffle.partitions", "3")
                .getOrCreate()) {
            Dataset<Row> rows = spark.read()
                    .option("header", true)
                    .option("inferSchema", true)
                    .csv(file.toString())
                    .selectExpr("chain", "draw", "source", "array(" + DENSITIES + ") AS log_q");
            Result result = SparkWarpBridge.bridge(rows.repartition(3), Settings.defaults());
            assertEquals(table.number("estimate"), result.estimate(), 1e-9);
            assertEquals(table.number("standard_error"), result.standardError(), 1e-9);
            assertEquals(0, spark.sparkContext().getPersistentRDDs().size());
            rows.write().parquet(parquet);
        }
        Run stored = bridge(Path.of(parquet), "--master", "local[2]");
        assertEquals(table.number("estimate"), stored.number("estimate"), 1e-9);
        assertEquals(table.number("standard_error"), stored.number("standard_error"), 1e-9);
    }

    @Test
    void aGapExitsWithThreeAndTheReportShowsIt() throws IOException {
        Random random = new Random(1);
        Run run = bridge(write(
                "beta,log_likelihood",
                Stream.of(0.0, 0.0005, 1.0)
                        .flatMap(beta -> Stream.generate(() -> beta + "," + (400 * beta + 20 * random.nextGaussian()))
                                .limit(500))));
        assertEquals(Faults.UNRELIABLE, run.code());
        assertTrue(run.out().contains("join beta 0.0005 to beta 1"), run.out());
        String page = Files.readString(run.folder().resolve("report.html"));
        assertTrue(page.contains("data-kind=\"profile\"") && page.contains("Shirts"));
        assertEquals(9, page.split("style=\"--shade:").length - 1);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "source,log_q1,log_q2,log_q3/1,0,0,0/4,0,0,0|line 3: source is 4",
                "source,log_q1,log_q2,log_q3/1,0,0,0/1.5,0,0,0|line 3: source is 1.5",
                "source,log_q1,log_q2,log_q3/1,0,0,0/2,0,0,nan|line 3: log_q3 is NaN",
                "source,log_q1,log_q2,log_q4/1,0,0,0|there is no column for log_q3",
                "source,log_q0,log_q1,log_q2/1,0,0,0|count from 0",
                "beta,log_likelihood/0,-1/-0.5,-1|line 3: beta is -0.5",
                "beta,log_likelihood/0,-inf/0.5,-inf|line 3: log_likelihood is -inf",
                "draw,beta,log_likelihood/1,0,-1/1,1,-1/1,1,-2|line 4: draw 1 comes twice",
                "beta,logl/0,-1|beta with log_likelihood"
            })
    void aFaultIsRefusedWithItsPlace(String lines, String message) throws IOException {
        bridge(Files.writeString(work.resolve("bad.csv"), lines.replace('/', '\n') + "\n"))
                .assertRefused(message);
    }
}
