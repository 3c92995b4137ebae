package warpbridge.job.read.array;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import warpbridge.run.InputException;

/**
 * The header of an array in NumPy's format.
 *
 * @param start the offset of the data
 * @param itemSize the bytes of one item; an item of a structured array holds all its members
 * @param members one with an empty name, unless the array is structured
 */
record NpyHeader(long start, long[] shape, boolean fortran, long itemSize, List<Member> members) {
    static final String MAGIC = "\u0093NUMPY";

    private static final int MAX_LENGTH = 1 << 22;
    private static final int MAX_AXES = 32;
    private static final String TYPE = "'([<>|=])([a-zA-Z])(\\d{0,8})(?:\\[\\w+\\])?'";
    private static final Pattern PLAIN = Pattern.compile("'descr': *" + TYPE);
    private static final Pattern MEMBER =
            Pattern.compile("\\G,? *\\('((?:[^'\\\\]|\\\\.)*+)', *" + TYPE + "(?:, *\\(([\\d, L]*)\\))?\\)");
    private static final Pattern SHAPE = Pattern.compile("'shape': *\\(([\\d, L]*)\\)");

    /** @param offset within an item */
    record Member(String name, NumberType type, long offset, long[] shape) {}

    /** Leaves the stream at the data. */
    static NpyHeader read(InputStream in, String place) throws IOException {
        byte[] lead = exactly(in, 8);
        int lengthBytes = lead[6] == 1 ? 2 : 4;
        int length = ByteBuffer.wrap(Arrays.copyOf(exactly(in, lengthBytes), 4))
                .order(ByteOrder.LITTLE_ENDIAN)
                .getInt();
        if (!new String(lead, StandardCharsets.ISO_8859_1).startsWith(MAGIC) || length < 0 || length > MAX_LENGTH) {
            throw damaged(place);
        }
        String text =
                new String(exactly(in, length), lead[6] >= 3 ? StandardCharsets.UTF_8 : StandardCharsets.ISO_8859_1);
        Matcher shape = SHAPE.matcher(text);
        boolean fortran = text.contains("'fortran_order': True");
        if (!shape.find() || !fortran && !text.contains("'fortran_order': False")) {
            throw damaged(place);
        }
        List<Member> members = new ArrayList<>();
        long itemSize = 0;
        Matcher plain = PLAIN.matcher(text);
        if (plain.find()) {
            members.add(new Member("", type(plain, 1), 0, new long[0]));
            itemSize = members.get(0).type().size();
        } else {
            int end = text.indexOf("'descr': [") + "'descr': [".length();
            for (Matcher member = MEMBER.matcher(text.substring(Math.min(end, text.length())));
                    member.find();
                    end += member.group().length()) {
                Member next = new Member(
                        member.group(1).replaceAll("\\\\([\\\\'])", "$1"),
                        type(member, 2),
                        itemSize,
                        shape(Objects.toString(member.group(5), ""), place));
                members.add(next);
                itemSize += (long) Math.min(
                        Integer.MAX_VALUE, count(next.shape()) * next.type().size());
            }
            if (members.isEmpty() || !text.startsWith("]", end)) {
                throw damaged(place);
            }
        }
        return new NpyHeader(8L + lengthBytes + length, shape(shape.group(1), place), fortran, itemSize, members);
    }

    /** The length of a whole file with this header. */
    double fileSize() {
        return start + itemSize * count(shape);
    }

    private static double count(long[] shape) {
        return Arrays.stream(shape).asDoubleStream().reduce(1, (left, right) -> left * right);
    }

    private static NumberType type(Matcher match, int group) {
        char kind = match.group(group + 1).charAt(0);
        int size = match.group(group + 2).isEmpty() ? 0 : Integer.parseInt(match.group(group + 2));
        return new NumberType(
                kind, kind == 'U' ? 4 * size : size, match.group(group).equals(">"));
    }

    private static long[] shape(String text, String place) {
        List<String> lengths = Arrays.stream(text.split("[, L]+"))
                .filter(length -> !length.isEmpty())
                .toList();
        if (lengths.size() > MAX_AXES || lengths.stream().anyMatch(length -> length.length() > 15)) {
            throw damaged(place);
        }
        return lengths.stream().mapToLong(Long::parseLong).toArray();
    }

    static byte[] exactly(InputStream in, int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw new EOFException();
        }
        return bytes;
    }

    private static InputException damaged(String place) {
        return new InputException(
                place,
                "the NumPy header is damaged, or describes nested records",
                "Save a plain array of numbers with numpy.save.");
    }
}
