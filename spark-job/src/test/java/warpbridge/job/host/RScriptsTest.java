package warpbridge.job.host;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.target.Evaluations;
import warpbridge.job.read.DataFile;
import warpbridge.job.read.DataFiles;
import warpbridge.model.Data;

/** R model files. Each density is a sum that can be done by hand, and gives what bridgesampling 1.1 would pass it. */
class RScriptsTest {
    private static final String BOUNDS = "s <- cbind(x = 1:3); lb <- c(x = -Inf); ub <- -lb\n";
    private static final DataFile NO_DATA = DataFile.of(Data.empty());

    @TempDir
    Path folder;

    private String script(String text) {
        return Hosts.write(folder, "analysis.R", text).toString();
    }

    private LoadedModel load(String model, String csv) {
        List<String> draws = List.of(Hosts.write(folder, "draws.csv", csv).toString());
        return Models.load(model, NO_DATA, draws, null);
    }

    private static double logQ(String model, DataFile data, double... point) {
        try (LoadedModel loaded = Models.load(model, data, List.of(), null)) {
            return Hosts.logQ(loaded.target(), point);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "f <- function(s, data) s + 5; b <- bridge_sampler(s, log_posterior = 'f', lb = lb, ub = ub)",
                "bridge_sampler(s, function(s, data, m) s + m, 5, data = NULL, lb = lb, ub = ub, silent = TRUE)",
                "bridge_sampler(s, function(s, m, data) s + m * data, 2.5, data = 2, lb = lb, ub = ub)",
                "g <- function(w = 1) w; bridge_sampler(s, function(s, data, ...) s + g(...), w = 5, lb = lb, ub = ub)",
                "bridgesampling::bridge_sampler(never_made, function(s, ...) s + 5, lb = lb, ub = ub); stop('later')",
                "bridge_sampler(s, function(s, d) s + d$m, data = data.frame(m = 5), lb = lb, ub = ub)",
                "bridge_sampler(s, function(s, data) sum(s) + 5, lb = c(deviance = 0, lb), ub = c(ub, deviance = 9))",
                "w <- 5; b <- lapply(1:2, function(i) bridge_sampler(s, function(s) s + w, lb = lb, ub = ub)); w <- 0",
                "w <- 5; for (i in 1) { b <- bridge_sampler(s, function(s) s + w, lb = lb, ub = ub); w <- 0 }",
                "f <- function(s) s + 5; a <- bridge_sampler(s, f, lb = lb, ub = ub); stop('a is no result')\n"
                        + "b <- bridge_sampler(s, f, lb = lb, ub = ub, method = 'warp3')"
            })
    void eachFormOfCallGivesItsDensity(String call) {
        assertEquals(7, logQ(script(BOUNDS + call), NO_DATA, 2));
    }

    @Test
    void severalModelsMustBeToldApart() {
        String model = script(BOUNDS + """
                f <- function(s, data) s + width
                width <- 10
                H0 <- bridge_sampler(s, f, lb = lb, ub = ub)
                again <- function() bridgesampling::bridge_sampler(s, f, lb = lb, ub = ub)
                width <- 20
                H1 <- again()
                """);
        Hosts.fails(() -> logQ(model, NO_DATA, 2), "#1 on line 4 (H0), #2 on line 7 (H1)", "analysis.R#2");
        assertEquals(12, logQ(model + "#H0", NO_DATA, 2));
        assertEquals(12, logQ(model + "#1", NO_DATA, 2));
        assertEquals(22, logQ(model + "#H1", NO_DATA, 2));
        Hosts.fails(() -> logQ(model + "#3", NO_DATA, 2), "no such call");

        script(BOUNDS + "r <- lapply(1:2, function(w) bridge_sampler(s, function(s) s * w, lb = lb, ub = ub))");
        Hosts.fails(() -> logQ(model + "#r", NO_DATA, 2), "more than one model");
        assertEquals(6, logQ(model + "#2", NO_DATA, 3));
    }

    @Test
    void aCallOnAFitIsSentToThePackage() {
        String model = script("fit <- structure(list(), class = 'stanreg')\nb <- bridge_sampler(fit)");
        Hosts.fails(() -> logQ(model, NO_DATA, 0), "line 2", "stanreg", "warpbridge::estimate()");
    }

    @Test
    void parametersComeInTheOrderOfTheColumns() {
        String model = script("""
                log_posterior <- function(pars, data) pars[1] + 10 * pars[2] + 100 * pars[["b"]]
                lb <- c(b = 0, a = -Inf); ub <- c(a = Inf, b = Inf)
                """);
        try (LoadedModel loaded = load(model, "a,other,b\n1,0,2\n")) {
            assertEquals(List.of("a", "b"), loaded.target().coordinates());
            assertEquals(-1 + 20 + 200, Hosts.logQ(loaded.target(), -1, 2), 1e-12);
        }
        try (LoadedModel loaded = load(model, "b,a\n2,1\n")) {
            assertEquals(2 - 10 + 200, Hosts.logQ(loaded.target(), 2, -1), 1e-12);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void aSimplexLosesItsLastElementOnlyIfThatWasNamed(int named) {
        String model = script("""
                log_posterior <- function(pars, data) length(pars) + pars[["w[2]"]]
                lb <- setNames(rep(0, %d), sprintf("w[%%d]", 1:%<d)); ub <- lb + 1; param_types <- rep("simplex", %<d)
                """.formatted(named));
        try (LoadedModel loaded = load(model, "w.1,w.2,w.3\n0.2,0.79999,0.00001\n0.5,0.3,0.2\n")) {
            assertEquals(2.3, Hosts.logQ(loaded.target(), 0.5, 0.3), 1e-12);
            Hosts.fails(() -> Hosts.logQ(loaded.target(), 0.5, 0.6), "w[2] is 0.6, above its upper bound 0.5");
        }
        Hosts.fails(() -> logQ(model, NO_DATA, 0.5, 0.3), "simplex[K]");
    }

    @Test
    void notANumberIsZeroDensityInBridgesamplingsFormOnly() {
        String model = script(BOUNDS + "log_posterior <- function(pars, data) log(pars)");
        assertEquals(Double.NEGATIVE_INFINITY, logQ(model, NO_DATA, -1));
        script("parameters <- 'real x;'; log_density <- function(p, data) log(p$x)");
        Hosts.fails(() -> logQ(model, NO_DATA, -1), "NaN");
    }

    @Test
    void dataKeepTheirTypes() throws Exception {
        Hosts.run(folder, "Rscript", script("""
                setwd(commandArgs(TRUE))
                data <- list(J = 1, y = c(1, 2, 4, NA), keep = c(TRUE, FALSE, TRUE, FALSE), none = character(),
                  group = factor(c("b", "a", "b", "a")), d = data.frame(u = 1:2, on = c(FALSE, TRUE)),
                  prior = c(m = 8, s = 9), even = list(1:2, 3:4), X = cbind(p = 1:2, q = 5:6))
                dump(names(data), "data.R", envir = list2env(data)); saveRDS(data, "data.rds", compress = "xz")
                save(data, file = "list.RData"); save(list = names(data), envir = list2env(data), file = "each.rda")
                jsonlite::write_json(data, "data.json", auto_unbox = TRUE)
                """), folder.toString());
        String common = """
                parameters <- "vector[J] x;"
                log_density <- function(p, data) sum(data$y[data$keep]) + sum(data$y[data$group == "a"], na.rm = TRUE) +
                  nrow(data$d) + sum(data$d$u[data$d$on]) + \
                """;
        String model = script(common + "data$prior['s'] + sum(data$even[[2]]) + data$X[2, 'q'] + nlevels(data$group)");
        for (String file : List.of("data.R", "data.rds", "list.RData", "each.rda")) {
            assertEquals(5 + 2 + 2 + 2 + 9 + 7 + 6 + 2, logQ(model, data(file), 0), file);
        }
        assertEquals(5 + 2 + 2 + 2, logQ(script(common + "0"), data("data.json"), 0));
        Hosts.fails(() -> logQ(script(common + "data$prior['s']"), data("data.json"), 0), "no names", "saveRDS");
        Hosts.fails(() -> logQ(script(common + "sum(data$even[[2]])"), data("data.json"), 0), "list of vectors");
    }

    @Test
    void theDumpedColumnsOfADataFrameAreOneAgain() {
        Hosts.write(folder, "columns.R", "y <- c(1, 2)\nx <- 3:4");
        String model = script(BOUNDS + "log_posterior <- function(pars, data) nrow(data) * sum(data[, 'x'])");
        assertEquals(14, logQ(model, data("columns.R"), 0));
    }

    private DataFile data(String name) {
        return DataFiles.open(folder.resolve(name).toString(), null);
    }

    @Test
    void aScriptSeesWhatItWritesAndChangesNoFile() throws IOException {
        Files.createDirectory(folder.resolve("sub"));
        List<String> names =
                List.of("draws.csv", "sub/a.rds", "sub/b", "log", "gone", "old", "chain_1.csv", "plot.pdf");
        names.forEach(name -> Hosts.write(folder, name, "1\n"));
        String model = script("""
                home <- "%s"; setwd(home); hidden <- function(name) paste(rev(strsplit(name, "")[[1]]), collapse = "")
                before <- scan("sub/b") + length(list.files("sub"))
                write.csv(cbind(x = 10), file.path(home, hidden("vsc.sward")), row.names = FALSE)
                saveRDS(100, hidden("sdr.a/bus")); cat("1000\\n", file = hidden("gol"), append = TRUE)
                after <- read.csv(file.path(home, hidden("vsc.sward")))$x + readRDS("sub/a.rds") + sum(scan(hidden("gol")))
                file.remove(file.path(home, hidden("enog"))); writeLines("new", "b"); file.copy("b", hidden("bus"), TRUE)
                file.rename("b", file.path(home, hidden("dlo"))); pdf(hidden("fdp.tolp")); dev.off()
                system(paste("echo 2 >", paste0("chain_", 1, ".csv"))); unlink(file.path(home, "sub"), recursive = TRUE)
                parameters <- "real x;"; log_density <- function(p, data) before + after
                """.formatted(folder));
        assertEquals(3 + 10 + 100 + 1001, logQ(model, NO_DATA, 0));
        for (String name : names) {
            assertEquals("1\n", Files.readString(folder.resolve(name)), name);
        }
        try (Stream<Path> files = Files.walk(folder)) {
            assertEquals(names.size() + 1, files.filter(Files::isRegularFile).count());
        }
    }

    @Test
    void aGradientFollowsTheShapesAndTheConstraints() {
        String density = """
                parameters <- "real<lower=0> s; matrix[2, 3] M;"
                W <- matrix(1:6, 2)
                log_density <- function(p, data) if (p$s > 100) stop("far") else sum(W * p$M) - 3 * p$s
                """;
        double[][] free = {{0, 9}, {1, 1}, {0, 0}, {0, 0}, {0, 0}, {0, 0}, {1, 1}};
        try (LoadedModel model = Hosts.load(Path.of(script(density)), Data.empty())) {
            assertFalse(model.target().hasGradient());
        }
        Path file = Path.of(script(density + "gradient <- function(p, data) list(M = W, s = -3)"));
        try (LoadedModel model = Hosts.load(file, Data.empty())) {
            assertTrue(model.target().hasGradient());
            Evaluations found = model.target().evaluate(free, true);
            assertArrayEquals(new double[] {4, Double.NaN}, found.logDensity());
            assertArrayEquals(
                    new double[] {-3 + 1, 1, 3, 5, 2, 4, 6},
                    Stream.of(found.gradient()).mapToDouble(slope -> slope[0]).toArray(),
                    1e-9);
        }
        script(density + "gradient <- function(p, data) list(s = -3)");
        try (LoadedModel model = Hosts.load(file, Data.empty())) {
            Hosts.fails(() -> Hosts.checkGradient(model.target(), free), "0 values for 'M', not 6");
        }
    }

    @Test
    void aCallMayGiveAGradient() {
        String call = "bridge_sampler(s, function(s, m) m * s, m = 4, lb = lb, ub = ub, gradient = function(s, m) m)";
        try (LoadedModel model = Hosts.load(Path.of(script(BOUNDS + call)), Data.empty())) {
            assertEquals(4, model.target().evaluate(new double[][] {{2}}, true).gradient()[0][0], 1e-9);
        }
    }
}
