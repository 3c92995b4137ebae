import java.util.concurrent.locks.LockSupport;
import warpbridge.model.Data;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/**
 * Independent Student densities with 2 degrees of freedom, each short of its factor 1 / sqrt(8), so log c is
 * D log(8) / 2. The data can slow it down, everywhere or on one host, which leaves a test the time to disturb a run.
 * It can also split the first coordinates into two modes each, at -8 and 8.
 */
public class Student implements Model {
    public String parameters() {
        return "vector[D] x;";
    }

    public LogDensity logDensity(Data data) {
        boolean here = !data.names().contains("host") || data.tree("host").equals(System.getenv("SPARK_LOCAL_IP"));
        long pause = here && data.hasNumbers("micros") ? 1_000_000L * data.integer("micros") : 0;
        int split = data.hasNumbers("split") ? data.integer("split") : 0;
        long[] calls = {0};
        return p -> {
            if (pause > 0 && ++calls[0] % 1000 == 0) {
                LockSupport.parkNanos(pause);
            }
            double product = 1;
            double halves = 1;
            double[] x = p.vector("x");
            for (int j = 0; j < x.length; j++) {
                if (j < split) {
                    double left = 1 + (x[j] + 8) * (x[j] + 8) / 2;
                    double right = 1 + (x[j] - 8) * (x[j] - 8) / 2;
                    halves *= (1 / (left * Math.sqrt(left)) + 1 / (right * Math.sqrt(right))) / 2;
                } else {
                    product *= 1 + x[j] * x[j] / 2;
                }
            }
            return Math.log(halves / (product * Math.sqrt(product)));
        };
    }
}
