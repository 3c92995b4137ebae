package warpbridge.internal.hypotheses;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import warpbridge.internal.draws.Points;
import warpbridge.internal.engine.BinaryArrays;
import warpbridge.internal.engine.StageKey;
import warpbridge.internal.engine.Transform;
import warpbridge.internal.estimate.Neighbour;
import warpbridge.internal.estimate.RunState;
import warpbridge.internal.math.RandomKeys;
import warpbridge.internal.math.Tabulate;
import warpbridge.internal.pass.AuxiliaryPass;
import warpbridge.internal.proposal.Mixture;
import warpbridge.internal.proposal.Proposal;
import warpbridge.internal.proposal.Transport;
import warpbridge.internal.target.Target;
import warpbridge.model.Functions;

/**
 * Points of a bridged density's proposal g, weighted by q / g so that they stand for that density. They are scrambled Sobol
 * sequences, whose differences give the error.
 *
 * @param weights sum to 1. The sequences lie end to end
 * @param logConstant the log of the mean of q / g
 * @param features some functions of each point, as {@code [function][point]}
 */
record ImportanceSample(double[] weights, double logConstant, double[][] features) {
    static final int SEQUENCES = 32;

    /** @param features takes points in the neighbour's coordinates */
    static ImportanceSample of(
            Neighbour of, int length, Transform<double[][], double[][]> features, long seed, RunState run) {
        Task task = new Task(
                of.target(),
                of.solved().fit().proposal(),
                features,
                RandomKeys.of(seed, of.name() + "-weighted"),
                length);
        double[][] rows = run.log()
                .run(
                        "weigh points",
                        () -> run.context()
                                .checkpoints()
                                .resumed(
                                        new StageKey(of.name(), StageKey.Kind.WEIGHTED, 0, 0, ""),
                                        bytes -> Optional.of(BinaryArrays.rows(bytes)),
                                        () -> Points.join(Tabulate.list(
                                                        run.tasks()
                                                                .map(
                                                                        new double[][] {
                                                                            Tabulate.doubles(SEQUENCES * length, i -> i)
                                                                        },
                                                                        task),
                                                        Points::of))
                                                .x(),
                                        BinaryArrays::bytes),
                        found -> found[0].length);
        double total = Functions.logSumExp(rows[0]);
        return new ImportanceSample(
                Tabulate.doubles(rows[0], l -> Math.exp(l - total)),
                total - Math.log(rows[0].length),
                Arrays.copyOfRange(rows, 1, rows.length));
    }

    /** For some consecutive points' numbers, log q - log g and then the features. */
    private record Task(
            Target target, Proposal proposal, Transform<double[][], double[][]> features, long key, int length)
            implements Transform<double[][], double[][]> {
        @Override
        public double[][] apply(double[][] numbers) {
            Mixture mixture = proposal.mixture();
            int end = (int) numbers[0][0] + numbers[0].length;
            List<Points> parts = new ArrayList<>();
            for (int from = (int) numbers[0][0]; from < end; from += length - from % length) {
                parts.add(Points.of(AuxiliaryPass.basePoints(
                        mixture.base(),
                        true,
                        RandomKeys.at(key, from / length),
                        from % length,
                        Math.min(end - from, length - from % length))));
            }
            double[][] base = Points.join(parts).x();
            int d = mixture.dimension();
            double[][] y = mixture.fromBase(
                    Arrays.copyOf(base, d),
                    Arrays.stream(base[d]).mapToInt(mixture::pick).toArray());
            double[] logG = mixture.logDensity(y).clone();
            Transport.Mapped x = proposal.transport().inverse(y);
            double[] logQ = target.logDensityOrZero(x.points());
            double[] logWeights = Tabulate.doubles(logQ.length, i -> logQ[i] - x.logJacobian()[i] - logG[i]);
            int[] inside = Points.where(logQ.length, i -> Double.isFinite(logWeights[i]));
            // A point of no weight may have no features either, so it borrows those of another.
            int[] rows = Tabulate.ints(
                    logQ.length, i -> Double.isFinite(logWeights[i]) || inside.length == 0 ? i : inside[0]);
            return Stream.concat(
                            Stream.of(Tabulate.doubles(
                                    logWeights, l -> Double.isFinite(l) ? l : Double.NEGATIVE_INFINITY)),
                            Stream.of(features.apply(Points.gather(x.points(), rows))))
                    .toArray(double[][]::new);
        }
    }
}
