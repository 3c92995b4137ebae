package warpbridge.job.host;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import warpbridge.internal.math.Tabulate;
import warpbridge.job.read.SavedObjects;
import warpbridge.job.storage.Fingerprint;
import warpbridge.job.storage.LocalPaths;

/** How the worker for a kind of script is started. */
enum Language {
    PYTHON(
            "Python",
            "WARPBRIDGE_PYTHON",
            LocalPaths.HERE.windows() ? "python" : "python3",
            List.of(
                    "warpbridge_worker.py",
                    "warpbridge_pipes.py",
                    "warpbridge_host.py",
                    "warpbridge_evaluate.py",
                    "warpbridge_script.py",
                    "warpbridge_pymc.py",
                    "warpbridge_pymc_constants.py",
                    "warpbridge_pymc_graph.py",
                    "warpbridge_terms.py",
                    "warpbridge_pymc_priors.py",
                    "warpbridge_pymc_supports.py",
                    "warpbridge_numpyro_priors.py",
                    "warpbridge_numpyro.py")),
    R(
            "R",
            SavedObjects.RSCRIPT,
            "Rscript",
            Stream.of("worker.R", "density.R", "protocol.R", "objects.R", "data.R", "script.R", "scratch.R")
                    .map(name -> "/warpbridge/job/r/" + name)
                    .toList());

    final String title;
    final String variable;
    private final String usualInterpreter;
    private final List<String> resources;

    Language(String title, String variable, String usualInterpreter, List<String> resources) {
        this.title = title;
        this.variable = variable;
        this.usualInterpreter = usualInterpreter;
        this.resources = resources;
    }

    /** This machine's own setting, or else the driver's if that is a program here too, or else the usual name. */
    String interpreter(String drivers) {
        String own = System.getenv(variable);
        if (own != null && !own.isEmpty()) {
            return own;
        }
        return drivers != null && new File(drivers).canExecute() ? drivers : usualInterpreter;
    }

    ProcessBuilder worker(String interpreter) {
        String script = unpack().toString();
        ProcessBuilder builder =
                this == R ? new ProcessBuilder(interpreter, script) : new ProcessBuilder(interpreter, "-u", script);
        Map<String, String> environment = builder.environment();
        // There is a worker for each core already.
        for (String threads : List.of("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")) {
            environment.putIfAbsent(threads, "1");
        }
        return builder;
    }

    private Path unpack() {
        try {
            return unpack(Cache.usual());
        } catch (IOException first) {
            try {
                return unpack(Cache.temporary());
            } catch (IOException e) {
                throw Cache.unwritable(e);
            }
        }
    }

    private Path unpack(Cache cache) throws IOException {
        List<byte[]> contents = Tabulate.list(resources, name -> Cache.resource(Language.class, name));
        Fingerprint digest = new Fingerprint();
        contents.forEach(digest::add);
        String folder = digest.hex();
        List<Path> files = new ArrayList<>();
        for (int i = 0; i < contents.size(); i++) {
            files.add(cache.write(folder + "/" + Path.of(resources.get(i)).getFileName(), contents.get(i)));
        }
        return files.get(0);
    }
}
