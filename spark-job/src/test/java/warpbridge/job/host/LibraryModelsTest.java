package warpbridge.job.host;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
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
            PythonGradientsTest.agreesWithDifferences(model.target());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"supports_pymc.py", "supports_numpyro.py"})
    void everySupportKeepsItsConstant(String name) throws Exception {
        Path draws = folder.resolve("draws.csv");
        Hosts.run(folder, PYTHON, Hosts.RESOURCES.resolve("supports_draws.py").toString(), draws.toString());
        try (LoadedModel model = Hosts.load(Hosts.RESOURCES.resolve(name), Data.empty())) {
            Hosts.recovers(1.5, model.target(), draws);
            PythonGradientsTest.agreesWithDifferences(model.target());
        }
    }

    @Test
    void aModelThatItsLibraryCannotDifferentiateAnswersNaN() {
        Path file = Hosts.write(folder, "callback.py", """
                import jax, numpyro, numpyro.distributions as dist
                def model():
                    x = numpyro.sample("x", dist.Normal())
                    shape = jax.ShapeDtypeStruct((), x.dtype)
                    numpyro.factor("outside", jax.pure_callback(abs, shape, x, vmap_method="expand_dims"))
                """);
        try (LoadedModel model = Hosts.load(file, Data.empty())) {
            double[][] free = {{-1, 0, 1, 2, 3}};
            assertTrue(Arrays.stream(model.target().evaluate(free, true).gradient()[0])
                    .allMatch(Double::isNaN));
            assertEquals(0.5 - Math.log(2 * Math.PI) / 2, model.target().logDensity(free)[0], 1e-12);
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
