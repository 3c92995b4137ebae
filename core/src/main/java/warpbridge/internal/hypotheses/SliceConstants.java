package warpbridge.internal.hypotheses;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.engine.Transform;
import warpbridge.internal.estimate.Neighbour;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.neighbour.NotReached;

/**
 * The constants of the variants that share one slice. The slice itself is bridged first. The others come from {@link SharedPoints}
 * where those suffice; the one that they suit worst is sampled and bridged, and adds points of its own, until none is left.
 */
final class SliceConstants {
    /** With fewer effective points than this, the weights' own error is not trusted. */
    private static final double FEWEST_EFFECTIVE = 500;

    /** A region of probability 1/2 has a relative variance of 1 a point; weights add about half of that again. */
    private static final double VARIANCE_A_POINT = 1.5;

    private final FittedModel fit;
    private final String name;
    private final List<Variant> variants;
    private final OptionalInt watched;
    private final Map<Variant, LogConstant> constants = new HashMap<>();
    private final SharedPoints points = new SharedPoints();

    /**
     * @param asked variants of one slice
     * @param watched a free coordinate whose posterior is wanted
     */
    SliceConstants(FittedModel fit, String name, List<Variant> asked, OptionalInt watched) {
        this.fit = fit;
        this.name = name;
        this.watched = watched;
        Variant slice = asked.get(0).slice();
        List<Variant> guides =
                asked.stream().flatMap(variant -> variant.guides().stream()).toList();
        variants = Stream.of(List.of(slice), guides, asked)
                .flatMap(List::stream)
                .distinct()
                .toList();
        Optional<Neighbour> whole = bridge(0, Optional.empty());
        for (Variant variant : variants.subList(1, variants.size())) {
            if (Double.isNaN(constants.get(slice).log()) || variant.isProportionalToSlice()) {
                constants.put(
                        variant,
                        constants.get(slice).plus(1, LogConstant.exact(variant.logRatio(fit.onSlice(slice))[0])));
            }
        }
        if (constants.size() < variants.size() || watched.isPresent()) {
            whole.ifPresent(found -> share(0, found));
        }
        while (constants.size() < variants.size()) {
            Map<Integer, SharedPoints.Estimate> open = new TreeMap<>();
            IntStream.range(0, variants.size())
                    .filter(k -> !constants.containsKey(variants.get(k)))
                    .forEach(k -> open.put(k, points.estimate(k)));
            double enough = Math.max(
                    Math.sqrt(0.75) * fit.targetError(), constants.get(slice).standardError());
            Optional<Integer> worst = open.keySet().stream()
                    .filter(k -> open.get(k).effectivePoints() < FEWEST_EFFECTIVE
                            || open.get(k).ownError() > enough && k > guides.size())
                    .min(Comparator.<Integer, Boolean>comparing(k -> k > guides.size())
                            .thenComparingDouble(k -> open.get(k).effectivePoints()));
            if (worst.isEmpty()) {
                open.forEach((k, estimate) -> constants.put(variants.get(k), estimate.constant()));
            } else {
                bridge(worst.get(), Optional.of(open.get(worst.get())))
                        .filter(found -> !points.isEmpty() && (open.size() > 1 || watched.isPresent()))
                        .ifPresent(found -> share(worst.get(), found));
            }
        }
    }

    LogConstant of(Variant variant) {
        return constants.get(variant);
    }

    /** The watched coordinate at the shared points, with their log weights under the fitted model, up to a constant. */
    double[][] watchedPoints() {
        return points.weighted(variants.size(), 0);
    }

    /** @param shared what the shared points gave. They can miss mass, but they cannot invent it */
    private Optional<Neighbour> bridge(int k, Optional<SharedPoints.Estimate> shared) {
        Variant variant = variants.get(k);
        try {
            if (variant.restriction(1, fit.model().dimension()).kept().length == 0) {
                constants.put(
                        variant, LogConstant.exact(variant.on(fit.model(), 1).logDensity(new double[1][1])[0]));
                return Optional.empty();
            }
            Neighbour found = fit.reach(name + "-variant" + k, variant);
            LogConstant constant = fit.constantOf(found);
            if (shared.filter(other -> other.effectivePoints() > FEWEST_EFFECTIVE / 10)
                    .map(other -> other.constant().plus(-1, constant))
                    .filter(gap -> gap.log() > 5 * gap.standardError())
                    .isPresent()) {
                throw new NotReached("its own chains missed mass that other points show, so it may have several modes");
            }
            constants.put(variant, constant);
            return Optional.of(found);
        } catch (NotReached reason) {
            constants.put(variant, LogConstant.notReached(reason));
            return Optional.empty();
        }
    }

    /** The points join the others unless the cap forbids them, or they fail to give the bridged constant again. */
    private void share(int k, Neighbour member) {
        int length = Integer.highestOneBit((int) Math.max(
                128,
                Math.min(2048, 2 * VARIANCE_A_POINT / Math.pow(fit.targetError(), 2) / ImportanceSample.SEQUENCES)));
        if ((long) length * ImportanceSample.SEQUENCES > fit.run().log().left()) {
            return;
        }
        ImportanceSample sample = ImportanceSample.of(
                member,
                length,
                new Features(variants.get(k).restriction(1, fit.model().dimension()), variants, watched.orElse(0)),
                fit.seed(),
                fit.run());
        LogConstant bridged = constants.get(variants.get(k));
        if (Math.abs(sample.logConstant() - bridged.log())
                < 4 * Math.hypot(bridged.standardError(), Math.sqrt(StatUtils.sumSq(sample.weights())))) {
            points.add(member.name(), k, bridged, sample);
        }
    }

    /** Each variant's log r, and then one free coordinate. */
    private record Features(Restriction restriction, List<Variant> variants, int coordinate)
            implements Transform<double[][], double[][]> {
        @Override
        public double[][] apply(double[][] free) {
            double[][] x = restriction.whole(free);
            return Tabulate.rows(
                    variants.size() + 1,
                    k -> k < variants.size() ? variants.get(k).logRatio(x) : x[coordinate]);
        }
    }
}
