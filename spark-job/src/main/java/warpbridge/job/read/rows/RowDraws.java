package warpbridge.job.read.rows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.engine.Expansion;
import warpbridge.internal.engine.Flattened;
import warpbridge.internal.engine.Partitioned;
import warpbridge.job.read.rows.PieceCounts.Run;
import warpbridge.job.read.rows.Placement.Stretch;
import warpbridge.run.InputException;

/** Counted rows as draws: each piece knows its chains and positions, after warm-up, burn-in and thinning. */
public final class RowDraws implements DrawSource {
    private final RowSource source;
    private final Traits traits;
    private final int thin;
    private final double largestWeight;
    private final Layout layout;
    private final Map<Integer, Placement> placements = new HashMap<>();
    private final List<String> chainNames = new ArrayList<>();
    private long divergences;

    /** Draws from a table that is not made of files. */
    public RowDraws(String place, RowSource source, Census census, Traits traits, long burnIn, int thin) {
        this(file -> place, file -> 0, source, census, traits, burnIn, thin);
    }

    /**
     * @param census of the source, which must be ordered or already sorted
     * @param places a file's name, by its index; -1 stands for all the files
     * @param warmUp the rows at the start of a file's chain that come before any burn-in
     */
    public RowDraws(
            IntFunction<String> places,
            IntToLongFunction warmUp,
            RowSource source,
            Census census,
            Traits traits,
            long burnIn,
            int thin) {
        this.source = source;
        this.traits = traits;
        this.thin = thin;
        largestWeight = census.largestWeight();
        check(places.apply(-1), census);
        long[] lengths = new long[census.chains().size()];
        for (int chain = 0; chain < lengths.length; chain++) {
            List<Run> runs = census.chains().get(chain);
            double label = runs.get(0).chain;
            int file = census.reusesChains() ? runs.get(0).file : ChainLabels.file(label);
            boolean alone = ChainLabels.file(label) >= 0
                    && !ownedBy(census, chain - 1, file)
                    && !ownedBy(census, chain + 1, file);
            chainNames.add(places.apply(file) + (alone ? "" : ", chain " + ChainLabels.show(label)));
            long dropped = file < 0 ? 0 : warmUp.applyAsLong(file);
            long rows = 0;
            for (Run run : runs) {
                placements
                        .computeIfAbsent(run.piece, piece -> new Placement(census.linesBefore(piece), new HashMap<>()))
                        .stretches()
                        .put(label, new Stretch(chain, rows - dropped - burnIn, run.rows));
                divergences += run.divergencesFrom(dropped + burnIn - rows);
                rows += run.rows;
            }
            if (rows <= dropped) {
                throw new InputException(
                        chainNames.get(chain),
                        "all of its " + rows + " rows are warm-up",
                        "Let the sampler finish, or leave this file out.");
            } else if (rows - dropped <= burnIn) {
                throw new InputException(
                        chainNames.get(chain),
                        "a burn-in of " + burnIn + " leaves none of its " + (rows - dropped) + " draws",
                        "Lower --burn-in, or leave this chain out.");
            }
            lengths[chain] = Placement.keptBefore(rows - dropped - burnIn, thin);
        }
        layout = new Layout(lengths, traits.order(), traits.weights() != Traits.Weights.NONE, traits.recorded());
    }

    private void check(String place, Census census) {
        if (census.rows() == 0) {
            throw new InputException(place, "there are no rows of draws", "Check that the sampler wrote its output.");
        }
        census.overlap().ifPresent(run -> {
            throw new InputException(
                    place + ", chain " + ChainLabels.show(run.chain),
                    "draw " + (long) run.firstDraw + " comes twice in one chain",
                    Census.REPEAT_REMEDY);
        });
        if (!census.ordered()) {
            throw new IllegalArgumentException("the rows must be sorted first");
        }
        double none = traits.weights() == Traits.Weights.LOGARITHMS ? Double.NEGATIVE_INFINITY : 0;
        if (traits.weights() != Traits.Weights.NONE && largestWeight <= none) {
            throw new InputException(
                    place,
                    "no draw has a positive weight",
                    "Check the weight column; if it holds logarithms, name it log_weight.");
        }
    }

    private static boolean ownedBy(Census census, int chain, int file) {
        return chain >= 0
                && chain < census.chains().size()
                && ChainLabels.file(census.chains().get(chain).get(0).chain) == file;
    }

    @Override
    public Layout layout() {
        return layout;
    }

    @Override
    public long divergences() {
        return divergences;
    }

    /** Adds divergences that the rows, as they were counted, do not mark. */
    public RowDraws plusDivergences(long count) {
        divergences += count;
        return this;
    }

    /** Where each chain came from. */
    public List<String> chainNames() {
        return List.copyOf(chainNames);
    }

    @Override
    public LongStream seams() {
        long[] offsets = layout.offsets();
        TreeMap<Long, Long> spans = new TreeMap<>();
        for (Placement placement : placements.values()) {
            LongSummaryStatistics ends =
                    ranges(placement, offsets).flatMapToLong(Arrays::stream).summaryStatistics();
            if (ends.getCount() > 0) {
                spans.merge(ends.getMin(), ends.getMax(), Math::max);
            }
        }
        LongStream.Builder seams = LongStream.builder();
        long reached = 0;
        for (Map.Entry<Long, Long> span : spans.entrySet()) {
            if (span.getKey() >= reached) {
                seams.add(span.getKey());
            }
            reached = Math.max(reached, span.getValue());
        }
        return seams.build();
    }

    /** For each chain of which a piece keeps any draws, their first index and the one after their last. */
    private Stream<long[]> ranges(Placement placement, long[] offsets) {
        return placement.stretches().values().stream()
                .map(stretch -> new long[] {
                    offsets[stretch.chain()] + Placement.keptBefore(stretch.first(), thin),
                    offsets[stretch.chain()] + Placement.keptBefore(stretch.first() + stretch.rows(), thin)
                })
                .filter(range -> range[0] < range[1]);
    }

    @Override
    public Partitioned<Block> blocks(Wanted wanted) {
        long[] offsets = layout.offsets();
        HashMap<Integer, Placement> needed = new HashMap<>(placements);
        needed.values()
                .removeIf(placement -> ranges(placement, offsets).noneMatch(range -> wanted.any(range[0], range[1])));
        BitSet ids = new BitSet();
        needed.keySet().forEach(ids::set);
        return new Flattened<>(source.open(ids), new Cut(needed, traits, thin, largestWeight, wanted, offsets));
    }

    private record Cut(
            HashMap<Integer, Placement> placements,
            Traits traits,
            int thin,
            double largestWeight,
            Wanted wanted,
            long[] offsets)
            implements Expansion<Piece, Block> {
        @Override
        public void expand(Piece piece, Consumer<Block> action) {
            Placement placement = placements.get(piece.id());
            if (placement != null) {
                new BlockCutter(placement, traits, thin, largestWeight, action).cut(piece.segment(), wanted, offsets);
            }
        }
    }
}
