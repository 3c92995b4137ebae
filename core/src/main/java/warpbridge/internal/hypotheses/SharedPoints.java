package warpbridge.internal.hypotheses;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import warpbridge.internal.math.Tabulate;
import warpbridge.model.Functions;

/**
 * The importance samples of some bridged variants of one slice, from which any other variant's constant follows. With r_m the ratio
 * of member m and c_m its constant, c = sum over m of E_m[r / sum over k of (r_k / c_k)], as in MBAR (Shirts and Chodera, 2008).
 */
final class SharedPoints {
    /** @param row that of its log r among the samples' features */
    private record Member(String name, int row, LogConstant constant, ImportanceSample sample) {}

    /** @param effectivePoints Kish's effective size of the weights, and {@code ownError} what they add to the members' errors */
    record Estimate(LogConstant constant, double effectivePoints, double ownError) {}

    private final List<Member> members = new ArrayList<>();

    /** For each member, the log of the sum of r_k / c_k at its points. */
    private double[][] logMixture;

    boolean isEmpty() {
        return members.isEmpty();
    }

    /** The first member must be the slice itself, so that the points cover all of it. */
    void add(String name, int row, LogConstant constant, ImportanceSample sample) {
        members.add(new Member(name, row, constant, sample));
        logMixture = Tabulate.rows(members.size(), m -> {
            double[][] features = members.get(m).sample.features();
            return Tabulate.doubles(
                    features[0].length,
                    i -> Functions.logSumExp(Tabulate.doubles(members, k -> features[k.row][i] - k.constant.log())));
        });
    }

    /** A feature's values at all the points, with the logarithms of their terms in a variant's constant. */
    double[][] weighted(int feature, int row) {
        return new double[][] {
            members.stream()
                    .flatMapToDouble(m -> Arrays.stream(m.sample.features()[feature]))
                    .toArray(),
            IntStream.range(0, members.size())
                    .boxed()
                    .flatMapToDouble(m -> Arrays.stream(logTerms(m, row)))
                    .toArray()
        };
    }

    private double[] logTerms(int m, int row) {
        ImportanceSample sample = members.get(m).sample;
        return Tabulate.doubles(
                logMixture[m].length,
                i -> sample.weights()[i] > 0
                        ? Math.log(sample.weights()[i]) + sample.features()[row][i] - logMixture[m][i]
                        : Double.NEGATIVE_INFINITY);
    }

    Estimate estimate(int row) {
        double[][] logTerms = Tabulate.rows(members.size(), m -> logTerms(m, row));
        double log = Functions.logSumExp(Tabulate.doubles(logTerms, Functions::logSumExp));
        if (!Double.isFinite(log)) {
            return new Estimate(LogConstant.exact(Double.NaN), 0, Double.NaN);
        }
        Map<String, Double> errors = new TreeMap<>();
        double[] influences = new double[members.size()];
        double squares = 0;
        for (int m = 0; m < members.size(); m++) {
            ImportanceSample sample = members.get(m).sample;
            double[] shares = Tabulate.doubles(logTerms[m], term -> Math.exp(term - log));
            double share = StatUtils.sum(shares);
            squares += StatUtils.sumSq(shares);
            int length = shares.length / ImportanceSample.SEQUENCES;
            for (int s = 0; s < ImportanceSample.SEQUENCES; s++) {
                errors.put(
                        members.get(m).name + " sequence " + s,
                        (StatUtils.sum(shares, s * length, length)
                                        - share * StatUtils.sum(sample.weights(), s * length, length))
                                * Math.sqrt(ImportanceSample.SEQUENCES / (ImportanceSample.SEQUENCES - 1.0)));
            }
            double[] mixture = logMixture[m];
            for (int k = 0; k < members.size(); k++) {
                Member other = members.get(k);
                influences[k] += Tabulate.sum(
                        shares.length,
                        i -> shares[i] > 0
                                ? shares[i]
                                        * Math.exp(sample.features()[other.row][i] - other.constant.log() - mixture[i])
                                : 0);
            }
        }
        // A region that no point fell in, or none outside, may still hold up to three points' share (the rule of
        // three).
        errors.put(members.get(0).name + " unseen " + row, 3 * squares);
        LogConstant constant = new LogConstant(log, errors, List.of());
        double ownError = constant.standardError();
        for (int k = 0; k < members.size(); k++) {
            LogConstant member = members.get(k).constant;
            constant = constant.plus(
                    influences[k],
                    new LogConstant(0, member.errors(), influences[k] > 1e-3 ? member.findings() : List.of()));
        }
        return new Estimate(constant, 1 / squares, ownError);
    }
}
