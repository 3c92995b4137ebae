package warpbridge.internal.pass;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import warpbridge.internal.bridge.BatchedLogRatios;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.PointsWithRatios;
import warpbridge.internal.engine.BinaryArrays;
import warpbridge.internal.engine.Checkpoints;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.StageKey;
import warpbridge.internal.kernel.Kernels;
import warpbridge.internal.warp.LogRatios;
import warpbridge.internal.warp.ModelCalls;

/** What a pass over one of the bridge's samples leaves: its sums, its counts and a bounded number of its points. */
public final class FoldSums implements Serializable {
    private static final int FORMAT = 1;

    private final BatchedLogRatios sums;
    /** Each holds its points' log ratios as one more coordinate. */
    private final ArrayList<Points> kept = new ArrayList<>();

    private final TreeSet<String> kernels = new TreeSet<>();
    private final ModelCalls calls = new ModelCalls();
    private long moved;

    public FoldSums(BatchedLogRatios sums) {
        this.sums = sums;
    }

    /** Adds points, whose weights and indices are those of {@code seen}. */
    public void add(LogRatios evaluated, Points seen, double centre, int[] batches, IntPredicate keep) {
        double[] ratios = evaluated.ratios();
        int[] strata = evaluated.strata();
        double[] weights = seen.weights();
        IntStream.Builder keeping = IntStream.builder();
        for (int i = 0; i < ratios.length; i++) {
            sums.cell(strata[i], batches[i]).add(ratios[i] - centre, weights[i]);
            if (keep.test(i)) {
                keeping.add(i);
            }
        }
        count(0, 0);
        int[] rows = keeping.build().toArray();
        if (rows.length > 0) {
            double[][] x = Arrays.copyOf(seen.x(), seen.dimension() + 1);
            x[seen.dimension()] = ratios;
            Points picked = seen.with(x, seen.logQ()).rows(rows);
            Arrays.setAll(picked.x()[seen.dimension()], i -> ratios[rows[i]] - centre);
            kept.add(picked);
        }
    }

    public void count(long moreEvaluations, long moreMoved) {
        calls.count(moreEvaluations, 0);
        moved += moreMoved;
        kernels.add(Kernels.best().name());
    }

    public FoldSums merge(FoldSums other) {
        sums.merge(other.sums);
        kept.addAll(other.kept);
        kernels.addAll(other.kernels);
        calls.merge(other.calls);
        moved += other.moved;
        return this;
    }

    public BatchedLogRatios sums() {
        return sums;
    }

    public ModelCalls calls() {
        return calls;
    }

    public long moved() {
        return moved;
    }

    public Set<String> kernels() {
        return kernels;
    }

    /** The kept points in the order of their indices, with their log ratios less the centre. */
    public PointsWithRatios kept(int dimension) {
        Points all = kept.isEmpty() ? Points.empty(dimension + 1) : Points.join(kept);
        long[] order = all.indices().clone();
        Arrays.sort(order);
        int[] rows = new int[order.length];
        for (int i = 0; i < rows.length; i++) {
            rows[Arrays.binarySearch(order, all.indices()[i])] = i;
        }
        Points sorted = all.rows(rows);
        return new PointsWithRatios(
                sorted.with(Arrays.copyOf(sorted.x(), dimension), sorted.logQ()), sorted.x()[dimension]);
    }

    /**
     * The sums of this stage as they were saved, or else new ones, which are then saved.
     *
     * @param zero of the pass. Saved sums with other strata or batches are of another design, and are not used
     * @param points that the sums must hold, if the design fixes that
     */
    public static FoldSums resumed(
            Checkpoints checkpoints, StageKey stage, FoldSums zero, OptionalLong points, Supplier<FoldSums> work) {
        Predicate<FoldSums> alike =
                saved -> saved.sums.hasShapeOf(zero.sums) && saved.sums.count() == points.orElse(saved.sums.count());
        return checkpoints.load(stage, bytes -> read(bytes).filter(alike)).orElseGet(() -> {
            FoldSums done = work.get();
            // A fault may have been a passing one, so the next run tries those points again.
            if (done.calls.failures() == 0) {
                checkpoints.save(stage, done::bytes);
            }
            return done;
        });
    }

    private byte[] bytes() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeInt(FORMAT);
            sums.write(out);
            out.writeLong(calls.evaluations());
            out.writeLong(moved);
            out.writeUTF(String.join("\n", kernels));
            Points all = kept.isEmpty() ? Points.empty(1) : Points.join(kept);
            out.writeInt(all.dimension());
            for (double[] row : all.x()) {
                BinaryArrays.write(out, row);
            }
            BinaryArrays.write(out, all.logQ());
            BinaryArrays.write(out, all.weights());
            for (long index : all.indices()) {
                out.writeLong(index);
            }
            out.writeLong(calls.gradients());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private static Optional<FoldSums> read(byte[] bytes) {
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes))) {
            if (in.readInt() != FORMAT) {
                return Optional.empty();
            }
            FoldSums sums = new FoldSums(BatchedLogRatios.read(in));
            sums.calls.count(in.readLong(), 0);
            sums.moved = in.readLong();
            sums.kernels.addAll(in.readUTF().lines().toList());
            double[][] x = new double[in.readInt()][];
            for (int j = 0; j < x.length; j++) {
                x[j] = BinaryArrays.doubles(in);
            }
            Points all = new Points(x, BinaryArrays.doubles(in), BinaryArrays.doubles(in), new long[x[0].length]);
            for (int i = 0; i < all.size(); i++) {
                all.indices()[i] = in.readLong();
            }
            if (all.size() > 0) {
                sums.kept.add(all);
            }
            // Earlier releases end here.
            if (in.available() > 0) {
                sums.calls.count(0, in.readLong());
            }
            return Optional.of(sums);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A job that fills a sums. */
    public interface Pass<T> extends Job<T, FoldSums> {
        @Override
        default FoldSums merge(FoldSums left, FoldSums right) {
            return left.merge(right);
        }
    }

    /** How many points of this dimension a sums keeps, for the refit, the checks and the plots. */
    public static int keeps(int dimension) {
        return Math.max(1000, Math.min(20_000, 2_000_000 / dimension));
    }
}
