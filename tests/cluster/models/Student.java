import java.util.concurrent.locks.LockSupport;
import warpbridge.model.Data;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/**
 * Independent Student densities with 2 degrees of freedom, each short of its factor 1 / sqrt(8), so log c is
 * D log(8) / 2. The data can slow it down, everywhere or on one host, which leaves a test the time to disturb a run.
 */
public class Student implements Model {
    public String parameters() {
        return "vector[D] x;";
    }

    public LogDensity logDensity(Data data) {
        boolean here = !data.names().contains("host") || data.tree("host").equals(System.getenv("SPARK_LOCAL_IP"));
        long pause = here && data.hasNumbers("micros") ? 1_000_000L * data.integer("micros") : 0;
        long[] calls = {0};
        return p -> {
            if (pause > 0 && ++calls[0] % 1000 == 0) {
                LockSupport.parkNanos(pause);
            }
            double product = 1;
            for (double x : p.vector("x")) {
                product *= 1 + x * x / 2;
            }
            return -1.5 * Math.log(product);
        };
    }
}
