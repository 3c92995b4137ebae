package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Layout;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Part;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.engine.Transform;
import warpbridge.run.InputException;

/** What the readers' tests share. */
final class Reading {
    /** Serialises whatever Spark would, so that a part that captures too much fails here. */
    static final Engine TRAVELLING = new Engine() {
        @Override
        public <T> Partitioned<T> distribute(List<? extends Part<T>> parts) {
            Partitioned<T> local = new LocalEngine().distribute(copy(new ArrayList<>(parts)));
            return new Partitioned<>() {
                @Override
                public <R extends Serializable> R aggregate(Job<T, R> job) {
                    return copy(local.aggregate(copy(job)));
                }

                @Override
                public <U extends Serializable> Partitioned<U> cache(Transform<T, U> transform) {
                    return local.cache(copy(transform));
                }

                @Override
                public void close() {
                    local.close();
                }
            };
        }
    };

    private Reading() {}

    /** Variables from a list such as "mu eta:8 Sigma:2:3". */
    static List<Variable> variables(String list) {
        return Arrays.stream(list.split(" "))
                .map(item -> item.split(":"))
                .map(parts -> new Variable(
                        parts[0],
                        Arrays.stream(parts).skip(1).map(Integer::valueOf).toList()))
                .toList();
    }

    static FileDraws open(String variables, Object... paths) {
        return open(ReadOptions.defaults(), variables, paths);
    }

    static FileDraws open(ReadOptions options, String variables, Object... paths) {
        return DrawFiles.open(
                Arrays.stream(paths).map(Object::toString).toList(), variables(variables), options, TRAVELLING, null);
    }

    static List<Block> blocks(DrawSource source, DrawSource.Wanted wanted) {
        try (Partitioned<Block> blocks = source.blocks(wanted)) {
            return blocks.aggregate(new Gather<>());
        }
    }

    /** By chain and position: the columns, then any weight, then any recorded density. Each must come exactly once. */
    static double[][][] values(DrawSource source) {
        Layout layout = source.layout();
        double[][][] values = Arrays.stream(layout.lengths())
                .mapToObj(length -> new double[(int) length][])
                .toArray(double[][][]::new);
        for (Block block : blocks(source, DrawSource.Wanted.ALL)) {
            assertEquals(layout.weighted(), block.weights() != null);
            assertEquals(layout.recorded() != Layout.Recorded.NOTHING, block.recorded() != null);
            for (int i = 0; i < block.size(); i++) {
                int draw = i;
                assertNull(values[block.chain()][(int) block.start() + i], "a draw came twice");
                values[block.chain()][(int) block.start() + i] = Stream.concat(
                                Arrays.stream(block.columns()), Stream.of(block.weights(), block.recorded()))
                        .filter(Objects::nonNull)
                        .mapToDouble(column -> column[draw])
                        .toArray();
            }
        }
        assertTrue(Arrays.stream(values).flatMap(Arrays::stream).allMatch(Objects::nonNull), "a draw is missing");
        return values;
    }

    static void assertRefused(Runnable reading, String... words) {
        String message = assertThrows(InputException.class, reading::run).getMessage();
        for (String word : words) {
            assertTrue(message.contains(word), () -> "\"" + word + "\" is missing from: " + message);
        }
    }

    static Path write(Path folder, String name, String text) {
        return write(folder, name, text.getBytes(StandardCharsets.UTF_8));
    }

    static Path write(Path folder, String name, byte[] bytes) {
        try {
            Files.createDirectories(folder.resolve(name).getParent());
            return Files.write(folder.resolve(name), bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static byte[] gzip(byte[] bytes) {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return packed.toByteArray();
    }

    /** One of the files that make.py wrote with the formats' own libraries. */
    static Path fixture(String name) {
        try {
            return Path.of(Reading.class.getResource("/draws/" + name).toURI());
        } catch (URISyntaxException e) {
            throw new IllegalStateException(e);
        }
    }

    @SuppressWarnings("unchecked")
    private static <T> T copy(T value) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(value);
            out.flush();
            return (T) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        } catch (IOException | ClassNotFoundException e) {
            throw new IllegalStateException(e);
        }
    }

    static final class Gather<T> implements Job<T, ArrayList<T>> {
        @Override
        public ArrayList<T> zero() {
            return new ArrayList<>();
        }

        @Override
        public ArrayList<T> add(ArrayList<T> sum, T item) {
            sum.add(item);
            return sum;
        }

        @Override
        public ArrayList<T> merge(ArrayList<T> left, ArrayList<T> right) {
            right.forEach(left::add);
            return left;
        }
    }
}
