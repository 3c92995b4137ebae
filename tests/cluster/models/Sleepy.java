import java.util.concurrent.locks.LockSupport;
import warpbridge.model.Data;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;

/** The density of Student.java, which sleeps at every point. It fills a slot without needing a core. */
public class Sleepy implements Model {
    public String parameters() {
        return "vector[D] x;";
    }

    public LogDensity logDensity(Data data) {
        long nanos = 1000L * data.integer("micros");
        return p -> {
            long end = System.nanoTime() + nanos;
            for (long left = nanos; left > 0; left = end - System.nanoTime()) {
                LockSupport.parkNanos(left);
            }
            double product = 1;
            for (double x : p.vector("x")) {
                product *= 1 + x * x / 2;
            }
            return -1.5 * Math.log(product);
        };
    }
}
