package warpbridge.job.host;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.model.Data;

/** PyMC and NumPyro, in the Python that WARPBRIDGE_PYTHON names. */
class LibraryModelsTest {
    private static final String PYTHON = Language.PYTHON.interpreter(null);

    @TempDir
    Path folder;

    /** The answer is from quadrature. */
    @ParameterizedTest
    @ValueSource(strings = {"schools_pymc.py", "schools_numpyro.py"})
    void eightSchoolsFromItsOwnSampler(String name) throws Exception {
        Path script = Hosts.SCHOOLS.resolve(name);
        Path data = Hosts.SCHOOLS.resolve("data.json");
        Path draws = folder.resolve("draws.nc");
        Hosts.run(folder, PYTHON, script.toString(), data.toString(), draws.toString());
        try (LoadedModel model = Hosts.load(script, Hosts.data(data))) {
            Hosts.recovers(-31.31135, model.target(), draws);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"supports_pymc.py", "supports_numpyro.py"})
    void everySupportKeepsItsConstant(String name) throws Exception {
        Path draws = folder.resolve("draws.csv");
        Hosts.run(folder, PYTHON, Hosts.RESOURCES.resolve("supports_draws.py").toString(), draws.toString());
        try (LoadedModel model = Hosts.load(Hosts.RESOURCES.resolve(name), Data.empty())) {
            Hosts.recovers(1.5, model.target(), draws);
        }
    }

    @Test
    void aScriptStopsWhereItWouldSampleAndDiscreteParametersAreRefused() {
        Path pymc = Hosts.write(folder, "a.py", """
                import pymc as pm
                with pm.Model():
                    pm.Poisson("count", pm.Exponential("rate", 1))
                    pm.sample(10**9)
                """);
        Path numpyro = Hosts.write(folder, "b.py", """
                import numpyro, numpyro.distributions as dist
                def counts(rate):
                    numpyro.sample("count", dist.Poisson(rate))
                numpyro.infer.MCMC(numpyro.infer.NUTS(counts), num_warmup=1, num_samples=10**9).run(None, 2.0)
                """);
        for (Path file : List.of(pymc, numpyro)) {
            Hosts.fails(() -> Hosts.load(file, Data.empty()), "'count' is discrete", "Sum it out");
        }
    }
}
