package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static warpbridge.job.read.Reading.assertRefused;
import static warpbridge.job.read.Reading.blocks;
import static warpbridge.job.read.Reading.open;
import static warpbridge.job.read.Reading.values;
import static warpbridge.job.read.Reading.write;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.engine.Partitioned;

/** Chains, positions and weights, whatever the order of the rows and however the files are cut. */
class OrderTest {
    private static final ReadOptions NO_SORT = ReadOptions.defaults().withSort((parts, values, engine) -> {
        throw new AssertionError("rows that were in order were sorted");
    });

    @TempDir
    Path folder;

    @Test
    void anyOrderSplitBurnInAndThinningGiveTheSameDraws() {
        for (int seed = 0; seed < 45; seed++) {
            Random random = new Random(seed);
            int[] lengths = random.ints(1 + random.nextInt(4), 6, 60).toArray();
            List<int[]> rows = new ArrayList<>();
            IntStream.range(0, lengths.length)
                    .forEach(chain ->
                            IntStream.range(0, lengths[chain]).forEach(draw -> rows.add(new int[] {chain, draw})));
            boolean shuffled = seed % 3 == 2;
            if (shuffled) {
                Collections.shuffle(rows, random);
            } else if (seed % 3 == 1) {
                rows.sort(Comparator.comparingInt(row -> row[1]));
            }
            int files = 1 + random.nextInt(3);
            for (int file = 0; file < files; file++) {
                // The files' names run against the rows' order.
                write(
                        folder,
                        seed + "/" + (files - file) + ".csv",
                        rows.subList(rows.size() * file / files, rows.size() * (file + 1) / files).stream()
                                .map(row -> (1000 * row[0] + row[1] + 0.5) + "," + (5 * row[1] - 20) + ","
                                        + (7 * row[0]) + "," + (1 + row[1]))
                                .collect(Collectors.joining(
                                        seed % 2 == 0 ? "\n" : "\r\n", "x,.iteration,.chain,weight\n", "\n")));
            }
            int burnIn = random.nextInt(6);
            int thin = 1 + random.nextInt(3);
            ReadOptions options = (shuffled ? ReadOptions.defaults() : NO_SORT)
                    .withBurnIn(burnIn)
                    .withThin(thin)
                    .withSplitBytes(5 + random.nextInt(400));
            double[][][] expected = IntStream.range(0, lengths.length)
                    .mapToObj(chain -> IntStream.iterate(burnIn, draw -> draw < lengths[chain], draw -> draw + thin)
                            .mapToObj(draw -> new double[] {1000 * chain + draw + 0.5, 1 + draw})
                            .toArray(double[][]::new))
                    .toArray(double[][][]::new);
            FileDraws draws = open(options, "x", folder.resolve("" + seed));
            assertArrayEquals(expected, values(draws), "seed " + seed);
            draws.seams()
                    .limit(5)
                    .forEach(seam -> assertEquals(
                            draws.layout().draws(),
                            Stream.concat(
                                            blocks(draws, (from, to) -> from < seam).stream(),
                                            blocks(draws, (from, to) -> to > seam).stream())
                                    .mapToLong(Block::size)
                                    .sum()));
        }
    }

    @Test
    void oneLongChainIsSplitAndUnwantedPartsAreSkipped() {
        Path file = write(
                folder,
                "a.csv",
                IntStream.range(0, 50_000).mapToObj(i -> i + ".5\n").collect(Collectors.joining("", "x\n", "")));
        FileDraws draws = open(NO_SORT.withSplitBytes(40_000), "x", file);
        assertEquals(49_999.5, values(draws)[0][49_999][0]);
        assertEquals(
                Math.round(file.toFile().length() / 40_000.0), draws.seams().count());
        List<Block> some = blocks(draws, (from, to) -> from <= 30_000 && 30_000 < to);
        assertTrue(some.stream().mapToInt(Block::size).sum() < 8000);
        Block block = some.stream()
                .filter(item -> item.start() <= 30_000)
                .max(Comparator.comparingLong(Block::start))
                .orElseThrow();
        assertEquals(file + ", line 30002", block.origin().of((int) (30_000 - block.start())));
        try (Partitioned<Block> all = draws.blocks(DrawSource.Wanted.ALL);
                Partitioned<Integer> sizes = all.cache(Block::size)) {
            assertEquals(
                    50_000,
                    sizes.aggregate(new Reading.Gather<>()).stream()
                            .mapToInt(size -> size)
                            .sum());
        }
        FileDraws preview =
                open(NO_SORT.withSplitBytes(40_000).withPreview(100_000).withBurnIn(40_000), "x", file);
        assertEquals(preview.layout().draws() / 50_000.0, preview.share(), 0.03);
        assertTrue(preview.share() < 0.3);
        assertTrue(preview.endsBeforeDraws());
    }

    @Test
    void tenThousandShortChainsWorkInOrderOrInterleaved() {
        for (boolean interleaved : new boolean[] {false, true}) {
            Path file = write(
                    folder,
                    "a.csv",
                    IntStream.range(0, 30_000)
                            .map(i -> interleaved ? i % 10_000 * 3 + i / 10_000 : i)
                            .mapToObj(i -> i / 3 + "," + i % 3 + "," + i + "\n")
                            .collect(Collectors.joining("", "chain,draw,x\n", "")));
            double[][][] values = values(open(interleaved ? ReadOptions.defaults() : NO_SORT, "x", file));
            assertEquals(10_000, values.length);
            assertArrayEquals(
                    IntStream.range(0, 30_000).asDoubleStream().toArray(),
                    Arrays.stream(values)
                            .flatMap(Arrays::stream)
                            .mapToDouble(row -> row[0])
                            .toArray());
        }
    }

    @Test
    void filesThatEachCallTheirChainTheFirstAreSeparateChains() {
        write(folder, "run10.csv", "chain,draw,x,y\n1,1,5.5,6\n");
        write(folder, "run9.csv", "y,x,draw,chain\n2,1.5,1,1\n4,3.5,2,1\n");
        assertArrayEquals(new double[][][] {{{1.5, 2}, {3.5, 4}}, {{5.5, 6}}}, values(open("x y", folder)));
        write(folder, "run10.csv", "chain,x\n1,5.5\n");
        write(folder, "run9.csv", "chain,x\n1,1.5\n1,3.5\n");
        assertArrayEquals(new long[] {2, 1}, open("x", folder).layout().lengths());
    }

    @Test
    void sparkPartitionFoldersGiveTheChain() {
        write(folder, "chain=10/part-0.csv", "draw,x\n1,3.5\n");
        write(folder, "chain=2/part-0.csv", "draw,x\n2,2.5\n");
        write(folder, "chain=2/part-1.csv", "draw,x\n1,1.5\n");
        write(folder, "chain=2/part-2.csv", "");
        write(folder, "_SUCCESS", "");
        assertArrayEquals(new double[][][] {{{1.5}, {2.5}}, {{3.5}}}, values(open("x", folder)));
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 4})
    void aRepeatedDrawIsRefused(long split) {
        Path file = write(folder, "a.csv", "chain,draw,x\n1,1,0.5\n1,2,0.5\n1,1,0.7\n");
        assertRefused(() -> open(ReadOptions.defaults().withSplitBytes(split), "x", file), "draw 1 comes twice");
    }

    @Test
    void aBurnInThatEmptiesAChainIsRefused() {
        Path file = write(folder, "a.csv", "chain,x\nA,0.5\nA,0.5\nB,0.7\n");
        assertArrayEquals(
                new long[] {1, 2},
                Arrays.stream(open("x", file).layout().lengths()).sorted().toArray());
        assertRefused(() -> open(NO_SORT.withBurnIn(1), "x", file), "leaves none of its 1 draws");
    }

    @Test
    void theSizeOfWeightsSaysNothingOfTheOrder() {
        for (String weights : List.of("2,0.5\n1,0.7\n", "0.2,0.5\n0.1,0.7\n", "2e170,0.5\n1e170,0.7\n")) {
            FileDraws draws = open("x", write(folder, "a.csv", "weight,x\n" + weights));
            assertEquals(Layout.Order.CHAINS, draws.layout().order());
            double[][] rows = values(draws)[0];
            assertEquals(4, rows[0][1] * rows[0][1] / (rows[1][1] * rows[1][1]), 1e-12);
        }
        Path logarithms = write(folder, "a.csv", "logwt,x\n-5000,0.5\n-5001,0.7\n-inf,0.9\n");
        assertArrayEquals(new double[][][] {{{0.5, 1}, {0.7, Math.exp(-1)}, {0.9, 0}}}, values(open("x", logarithms)));
        assertRefused(() -> open("x", logarithms, write(folder, "b.csv", "x\n0.5\n")), "whether it has weights");
    }

    @Test
    void aFileThatChangesBetweenScansIsNoticed() {
        Path file = write(folder, "a.csv", "x\n0.5\n0.7\n");
        FileDraws draws = open("x", file);
        write(folder, "a.csv", "x\n0.5\n0.7\n0.9\n");
        assertEquals(2, values(draws)[0].length);
        write(folder, "a.csv", "x\n0.5\n");
        assertRefused(() -> values(draws), "changed between two scans");
    }
}
