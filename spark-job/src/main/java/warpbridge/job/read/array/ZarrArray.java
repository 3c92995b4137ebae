package warpbridge.job.read.array;

import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import warpbridge.internal.math.Tabulate;
import warpbridge.job.read.table.BinaryLibraryCalls;
import warpbridge.job.text.InputFile;

/**
 * One array of a Zarr store, by version 2 or 3 of the specification: a folder with a file for each chunk.
 *
 * @param prefix and {@code separator} make a chunk's name from its indices
 * @param fill the value of every element of a chunk that has no file
 */
record ZarrArray(
        InputFile folder,
        long[] shape,
        long[] chunks,
        NumberType type,
        boolean lastFastest,
        String codec,
        String prefix,
        String separator,
        double fill)
        implements Serializable {
    static final String FORMAT = "Zarr";

    private static final Pattern OLD_TYPE = Pattern.compile("([<>|])([a-z])(\\d)");
    private static final Pattern NEW_TYPE = Pattern.compile("(float|int|uint|bool)(\\d{0,2})");

    static ZarrArray of(InputFile folder, Map<?, ?> metadata) throws IOException {
        boolean old = !metadata.containsKey("codecs");
        ZarrArray array = old ? version2(folder, metadata) : version3(folder, metadata);
        if (array.type == null || !array.type.supported()) {
            throw GroupedArrays.notNumbers(folder, folder.baseName());
        } else if (!array.codec.isEmpty() && !ZarrCodecs.NAMES.contains(array.codec)) {
            throw new IOException("the codec " + array.codec);
        }
        return array;
    }

    private static ZarrArray version2(InputFile folder, Map<?, ?> metadata) throws IOException {
        if (metadata.get("filters") instanceof List<?> filters && !filters.isEmpty()) {
            throw new IOException("the filter " + entry(filters.get(0), "id"));
        }
        Matcher type = OLD_TYPE.matcher(String.valueOf(metadata.get("dtype")));
        return new ZarrArray(
                folder,
                longs(metadata.get("shape")),
                longs(metadata.get("chunks")),
                type.matches()
                        ? new NumberType(
                                type.group(2).charAt(0),
                                Integer.parseInt(type.group(3)),
                                type.group(1).equals(">"))
                        : null,
                !"F".equals(metadata.get("order")),
                Objects.toString(entry(metadata, "compressor", "id"), ""),
                "",
                Objects.toString(metadata.get("dimension_separator"), "."),
                fill(metadata));
    }

    private static ZarrArray version3(InputFile folder, Map<?, ?> metadata) throws IOException {
        List<?> codecs = (List<?>) metadata.get("codecs");
        List<String> names = Tabulate.list(codecs, codec -> String.valueOf(entry(codec, "name")));
        if (!names.get(0).equals("bytes") && !names.get(0).startsWith("vlen") || names.size() > 2) {
            throw new IOException("the codecs " + names);
        }
        Matcher type = NEW_TYPE.matcher(String.valueOf(metadata.get("data_type")));
        boolean old = "v2".equals(entry(metadata, "chunk_key_encoding", "name"));
        String separator =
                Objects.toString(entry(metadata, "chunk_key_encoding", "configuration", "separator"), old ? "." : "/");
        return new ZarrArray(
                folder,
                longs(metadata.get("shape")),
                longs(entry(metadata, "chunk_grid", "configuration", "chunk_shape")),
                type.matches()
                        ? new NumberType(
                                type.group(1).charAt(0),
                                Math.max(1, Integer.parseInt("0" + type.group(2)) / Byte.SIZE),
                                "big".equals(entry(codecs.get(0), "configuration", "endian")))
                        : null,
                true,
                names.size() == 2 ? names.get(1) : "",
                old ? "" : "c" + separator,
                separator,
                fill(metadata));
    }

    /** What lies under these keys in nested maps, or null. */
    static Object entry(Object tree, String... keys) {
        Object found = tree;
        for (String key : keys) {
            found = found instanceof Map<?, ?> map ? map.get(key) : null;
        }
        return found;
    }

    private static long[] longs(Object list) {
        return ((List<?>) list).stream().mapToLong(length -> (Long) length).toArray();
    }

    private static double fill(Map<?, ?> metadata) {
        Object fill = metadata.get("fill_value");
        if (fill instanceof Boolean flag) {
            return flag ? 1 : 0;
        }
        // With no fill value, zarr-python takes zeros, and writes no chunk that has nothing else.
        return fill == null ? 0 : fill instanceof Number number ? number.doubleValue() : Double.NaN;
    }

    double[] read(long[] offset, int[] extent) {
        Box box = new Box(offset, extent);
        long[] first = new long[shape.length];
        long[] end = new long[shape.length];
        Arrays.setAll(first, axis -> offset[axis] / chunks[axis]);
        Arrays.setAll(end, axis -> (offset[axis] + extent[axis] - 1) / chunks[axis] + 1);
        Box.forEach(first, end, index -> {
            String name =
                    Arrays.stream(index).mapToObj(Long::toString).collect(Collectors.joining(separator, prefix, ""));
            ByteBuffer bytes = folder.find(name).map(this::chunk).orElse(null);
            long[] corner = new long[index.length];
            Arrays.setAll(corner, axis -> index[axis] * chunks[axis]);
            box.fill(corner, chunks, lastFastest, at -> bytes == null ? fill : type.get(bytes, at * type.size()));
        });
        return box.values();
    }

    private ByteBuffer chunk(InputFile file) {
        return BinaryLibraryCalls.call(file, FORMAT, () -> {
            int size = Math.toIntExact(Arrays.stream(chunks).reduce(type.size(), Math::multiplyExact));
            try (InputStream in = file.stream(0)) {
                return ByteBuffer.wrap(ZarrCodecs.decode(codec, in.readAllBytes(), size))
                        .order(type.order());
            }
        });
    }
}
