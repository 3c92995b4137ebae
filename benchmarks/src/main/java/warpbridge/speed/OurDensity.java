package warpbridge.speed;

import java.util.List;
import warpbridge.internal.draws.Points;
import warpbridge.internal.proposal.Mixture;

/** The mean log density of the mixture over the draws. */
final class OurDensity implements Contender {
    private final Mixture mixture;
    private final List<Points> slices;
    private final int size;

    OurDensity(MixtureInput input) {
        mixture = input.mixture();
        size = input.size();
        slices = input.points(0, size);
    }

    @Override
    public Lap run() {
        long began = System.nanoTime();
        double sum = 0;
        for (Points slice : slices) {
            for (double value : mixture.logDensity(slice.x())) {
                sum += value;
            }
        }
        return Lap.since(began, sum / size);
    }
}
