import java.util.concurrent.locks.LockSupport;
import warpbridge.model.Data;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/**
 * Independent Student densities with 2 degrees of freedom, each short of its factor 1 / sqrt(8), so log c is
 * D log(8) / 2. The data can slow it down, everywhere or on one host, which leaves a test the time to disturb a run.
 * It can also shift the first coordinates together by 0, 10, 20 or 30: four modes that no map of single coordinates joins.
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
            double[] x = p.vector("x");
            double modes = split == 0 ? 1 : 0;
            for (int mode = 0; mode < 4 && split > 0; mode++) {
                modes += density(x, 0, split, 10 * mode) / 4;
            }
            return Math.log(modes * density(x, split, x.length, 0));
        };
    }

    private static double density(double[] x, int from, int to, double centre) {
        double product = 1;
        for (int j = from; j < to; j++) {
            product *= 1 + (x[j] - centre) * (x[j] - centre) / 2;
        }
        return 1 / (product * Math.sqrt(product));
    }
}
