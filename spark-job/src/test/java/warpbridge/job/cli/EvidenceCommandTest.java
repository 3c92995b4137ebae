package warpbridge.job.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import warpbridge.internal.math.Tabulate;
import warpbridge.model.Data;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/** A standard normal likelihood of a and b, without its constant, in each sampler's layout. The priors are uniform from -9 to 9. */
class EvidenceCommandTest {
    private static final double LOG_VOLUME = 2 * Math.log(18);
    private static final double EVIDENCE = Math.log(2 * Math.PI) - LOG_VOLUME;
    private static final Path FIXTURES = Path.of("src", "test", "resources", "draws");

    @TempDir
    Path work;

    private int runs;

    private interface Row {
        List<Object> at(double a, double b, double logLikelihood);
    }

    /** @param header null for none */
    private Path write(String name, String header, double temperature, Row row) throws IOException {
        RandomGenerator random = new SplittableRandom(name.hashCode());
        Stream<String> lines = Stream.generate(() -> {
            double a = Math.sqrt(temperature) * random.nextGaussian();
            double b = Math.sqrt(temperature) * random.nextGaussian();
            return row.at(a, b, -(a * a + b * b) / 2).stream()
                    .map(String::valueOf)
                    .collect(Collectors.joining(name.endsWith(".csv") ? "," : " "));
        });
        Files.createDirectories(work.resolve(name).getParent());
        return Files.write(
                work.resolve(name),
                Stream.concat(Stream.ofNullable(header), lines.limit(1500)).toList());
    }

    private Run evidence(Object draws, Object... options) {
        return Run.of(work.resolve("out" + runs++), "evidence", "--draws", draws, List.of(options));
    }

    private static List<Object> codes(Run run) {
        return Tabulate.list((List<?>) run.get("warnings"), warning -> ((Map<?, ?>) warning).get("code"));
    }

    private Path cobaya(String fixture, double temperature, String external) throws IOException {
        Path chain = write(
                fixture + "/run.1.txt",
                "# weight minuslogpost a b sum minuslogprior minuslogprior__0 " + external + " chi2",
                temperature,
                (a, b, logL) -> List.of(
                        1, (LOG_VOLUME - logL) / temperature, a, b, a + b, LOG_VOLUME, LOG_VOLUME, 0, -2 * logL));
        Files.copy(FIXTURES.resolve(fixture).resolve("run.updated.yaml"), chain.resolveSibling("run.updated.yaml"));
        return chain.getParent();
    }

    @Test
    void aCobayaFolderNeedsNoOptionAndItsResultCanBeCompared() throws IOException {
        Run run = evidence(cobaya("cobaya", 1, "chi2__other"));
        run.assertNear(EVIDENCE);
        assertEquals(List.of(), codes(run));
        assertEquals(List.of("a", "b"), run.get("regression", "parameters"));
        assertEquals(-1, run.number("log_likelihood", "mean"), 4 * run.number("log_likelihood", "mean_error"));
        assertTrue(Files.readString(run.folder().resolve("report.html")).contains("Gelfand"));
        Path table = Files.write(work.resolve("normal.csv"), Normal.table(1000, 1));
        Run bridged = Run.of(work.resolve("bridged"), "estimate", "--draws", table, "--model", Normal.class.getName());
        Map<?, ?> second =
                (Map<?, ?>) ((List<?>) Run.of(work.resolve("both"), "compare", run.folder(), bridged.folder())
                                .get("models"))
                        .get(1);
        assertEquals(
                LOG_VOLUME, (Double) second.get("log_bayes_factor"), 4 * (Double) second.get("log_bayes_factor_error"));
    }

    @Test
    void aTemperatureIsUndoneAndAnExternalPriorIsNamed() throws IOException {
        Run run = evidence(cobaya("cobaya-tempered", 2, "minuslogprior__ring"));
        run.assertNear(EVIDENCE);
        assertEquals(List.of("missing-constants"), codes(run));
        assertTrue(run.out().contains("(ring)") && run.out().contains("temperature of 2"), run.out());
        assertEquals(1, run.number("log_likelihood", "variance"), 4 * run.number("log_likelihood", "variance_error"));
    }

    @Test
    void montePythonsPriorVolumeComesFromItsLog() throws IOException {
        Path chain = write("mp/2026-01-01_1500__1.txt", null, 1, (a, b, logL) -> List.of(1, -logL, a, b, a * b));
        Files.writeString(chain.resolveSibling("2026-01-01_1500_.paramnames"), "100theta_s \\theta\nb b\nH0 H_0\n");
        String log = """
                # data.parameters['b'] = [0, -1000, 1000, 1, 1, 'cosmo']
                data.parameters['100*theta_s'] = [0, -9, 9, 1, 0.01, 'cosmo']
                data.parameters['fixed'] = [0, -5, 5, 0, 1, 'cosmo']
                data.parameters["b"]=[0, -9.0, UPPER, 1, 1, 'nuisance']
                data.parameters['H0'] = [0, 0, 100, 0, 1, 'derived']
                """;
        Files.writeString(chain.resolveSibling("log.param"), log.replace("UPPER", "9"));
        Run bounded = evidence(chain.getParent());
        bounded.assertNear(EVIDENCE);
        assertEquals(List.of(), codes(bounded));
        for (String none : List.of("None", "-1")) {
            Files.writeString(chain.resolveSibling("log.param"), log.replace("UPPER", none));
            assertTrue(evidence(chain.getParent()).out().contains("log.param lacks a bound of b"));
        }
    }

    @Test
    void getDistsSecondColumnIsTakenForCosmoMcsUnlessItIsNamed() throws IOException {
        Path chain = write("gd/run_1.txt", null, 1, (a, b, logL) -> List.of(1, -logL, a, b, a * b));
        Files.writeString(chain.resolveSibling("run.paramnames"), "a \\alpha\nb\nproduct* ab\n");
        Files.writeString(chain.resolveSibling("run.ranges"), "a -9 9\nb -0.9E+01 0.9E+01\nproduct 0 N\n");
        Run run = evidence(chain.getParent());
        run.assertNear(EVIDENCE);
        assertEquals(List.of("missing-constants"), codes(run));
        Run named = evidence(chain.getParent(), "--log-density", "minuslogpost");
        named.assertNear(EVIDENCE + LOG_VOLUME);
        assertEquals(List.of(), codes(named));
    }

    @Test
    void stansLpIsNeverOkAndNeedsItsBounds() throws IOException {
        Path table = write(
                "stan.csv",
                "lp__,accept_stat__,a,s,whole",
                1,
                (a, b, logL) -> List.of(logL, 0.9, a, Math.exp(b), logL - b));
        Run declared = evidence(table, "--parameters", "real a; real<lower=0> s;");
        declared.assertNear(Math.log(2 * Math.PI));
        assertEquals(List.of("missing-constants"), codes(declared));
        assertTrue(codes(evidence(table)).contains("unknown-jacobian"));
        Run own = evidence(table, "--log-density", "whole");
        own.assertNear(Math.log(2 * Math.PI));
        assertEquals(List.of(), codes(own));
    }

    @Test
    void aPlainTableLosesItsDerivedColumnsWithAWarning() throws IOException {
        Path table = write("plain.csv", "a,b,radius,cost", 1, (a, b, logL) -> List.of(a, b, Math.hypot(a, b), -logL));
        Run run = evidence(table, "--log-density=-cost");
        run.assertNear(Math.log(2 * Math.PI));
        assertEquals(List.of("derived-columns"), codes(run));
        evidence(table, "--log-density", "cost", "--parameters", "real<lower=0> a; real b;")
                .assertRefused("plain.csv, line", "a is");
        evidence(table).assertRefused("--log-density", "radius");
        Run.of(work.resolve("none"), "estimate", "--draws", table).assertRefused("--model", "warpbridge evidence");
    }

    @Test
    void aLogDensityThatIsNoNumberIsRefusedWithItsLine() throws IOException {
        Path table = write("gap.csv", "a,b,log_prob", 1, (a, b, logL) -> List.of(a, b, logL));
        Files.writeString(table, "0,0,-inf\n", StandardOpenOption.APPEND);
        evidence(table).assertRefused("line 1502", "log_prob");
    }

    /** Each data set is a unit normal likelihood of (a, b), with centres this far apart along a. The joint run is bridged. */
    @Test
    void tensionHasItsClosedForms() throws IOException {
        double gap = 4;
        List<Path> folders = new ArrayList<>();
        for (double centre : new double[] {-gap / 2, gap / 2}) {
            folders.add(evidence(write(
                            centre + ".csv",
                            "a,b,log_likelihood,log_prior",
                            1,
                            (a, b, logL) -> List.of(a + centre, b, logL, -LOG_VOLUME)))
                    .folder());
        }
        Path joint =
                write("joint.csv", "a,b,log_likelihood", 0.5, (a, b, logL) -> List.of(a, b, 2 * logL - gap * gap / 4));
        Run bridged = Run.of(work.resolve("joint"), "estimate", "--draws", joint, "--model", Joint.class.getName());
        Run run = Run.of(work.resolve("tension"), "tension", bridged.folder(), folders);
        double logRatio = LOG_VOLUME - Math.log(4 * Math.PI) - gap * gap / 4;
        double logSuspiciousness = 1 - gap * gap / 4;
        Map.of(
                        "log_evidence_ratio",
                        logRatio,
                        "log_suspiciousness",
                        logSuspiciousness,
                        "information_ratio",
                        logRatio - logSuspiciousness,
                        "dimensionality",
                        2.0,
                        "p_value",
                        Math.exp(-gap * gap / 4))
                .forEach((name, truth) -> assertEquals(
                        truth, run.number(name, "estimate"), 4 * run.number(name, "standard_error"), name));
        assertTrue(Files.readString(run.folder().resolve("report.html")).contains("data-kind=\"densities\""));
        Path without = evidence(write("without.csv", "a,b,log_q", 1, (a, b, logL) -> List.of(a, b, logL)))
                .folder();
        Run.of(work.resolve("old"), "tension", without, folders).assertRefused("no moments", "again");
        Run.of(work.resolve("two"), "tension", folders).assertRefused("three folders");
    }

    /** The joint density of {@link #tensionHasItsClosedForms}. */
    public static final class Joint implements Model {
        @Override
        public String parameters() {
            return "real a; real b;";
        }

        @Override
        public LogDensity logDensity(Data data) {
            return p -> -Math.pow(p.real("a"), 2) - Math.pow(p.real("b"), 2) - 4 - LOG_VOLUME;
        }
    }

    @Test
    void emptyCellsAreValuesThatWereNotComputed() throws IOException {
        RandomGenerator random = new SplittableRandom(1);
        List<String> lines = new ArrayList<>(List.of("source,log_q1,log_q2,log_q3,log_q4"));
        for (int i = 0; i < 4000; i++) {
            int own = i / 1000;
            double x = own + random.nextGaussian();
            lines.add(own
                    + 1
                    + IntStream.range(0, 4)
                            .mapToObj(k -> ","
                                    + (Math.abs(k - own) > 1 ? own % 2 == 0 ? "" : "NA" : k - (x - k) * (x - k) / 2))
                            .collect(Collectors.joining()));
        }
        Path table = Files.write(work.resolve("neighbours.csv"), lines);
        Run run = Run.of(work.resolve("bar"), "bridge", "--values", table);
        run.assertNear(-3);
        assertEquals("bar", run.get("method"));
        Run.of(work.resolve("mean"), "bridge", "--values", table, "--entropy").assertRefused("not computed");
        Run.of(work.resolve("forward"), "bridge", "--values", Files.write(table, lines.subList(0, 3001)))
                .assertRefused("no draw of state 4");
    }
}
