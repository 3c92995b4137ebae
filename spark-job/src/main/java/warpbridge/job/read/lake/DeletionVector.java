package warpbridge.job.read.lake;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.function.LongPredicate;
import java.util.zip.CRC32;
import org.roaringbitmap.RoaringBitmap;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.InputFiles;
import warpbridge.job.text.TableEntry;
import warpbridge.run.InputException;

/**
 * The rows that a Delta table has deleted from one file, as a 64-bit Roaring bitmap in the portable form.
 *
 * @param file that holds the bitmap, or null if the log does
 * @param text the log's {@code pathOrInlineDv}
 */
record DeletionVector(String id, String place, InputFile file, String text, long offset, int size, long cardinality)
        implements TableEntry.DeletedRows {
    private static final int MAGIC = 1681511377;

    /** The alphabet of ZeroMQ's Z85, in which five characters stand for four bytes. */
    private static final String Z85 =
            "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#";

    private static final int UUID_CHARACTERS = 20;

    static DeletionVector of(Map<?, ?> descriptor, InputFile table, InputFiles files) {
        String text = (String) descriptor.get("pathOrInlineDv");
        long offset = descriptor.get("offset") instanceof Long given ? given : 0;
        int size = ((Long) descriptor.get("sizeInBytes")).intValue();
        // The bitmap stands between its size and its checksum.
        long end = offset + size + 2L * Integer.BYTES;
        InputFile file =
                switch ((String) descriptor.get("storageType")) {
                    case "i" -> null;
                    case "u" -> table.listed(relativePath(text), end, 0);
                    case "p" -> files.described(DeltaLog.decoded(text), end, 0);
                    default -> throw new IllegalArgumentException("an unknown storage type");
                };
        String place = (file == null ? table : file).name();
        return new DeletionVector(
                id(descriptor), place, file, text, offset, size, (Long) descriptor.get("cardinality"));
    }

    static String id(Map<?, ?> descriptor) {
        return descriptor.get("storageType") + " " + descriptor.get("pathOrInlineDv") + " " + descriptor.get("offset");
    }

    /** The text is a folder's name, which may be empty, and then a UUID. */
    static String relativePath(String text) {
        int split = text.length() - UUID_CHARACTERS;
        ByteBuffer uuid = ByteBuffer.wrap(decode(text.substring(split)));
        return text.substring(0, split) + (split > 0 ? "/" : "") + "deletion_vector_"
                + new UUID(uuid.getLong(), uuid.getLong()) + ".bin";
    }

    private static byte[] decode(String text) {
        ByteBuffer bytes = ByteBuffer.allocate(text.length() / 5 * 4);
        for (int at = 0; bytes.hasRemaining(); at += 5) {
            bytes.putInt(text.substring(at, at + 5).chars().reduce(0, (sum, c) -> sum * Z85.length() + Z85.indexOf(c)));
        }
        return bytes.array();
    }

    @Override
    public LongPredicate load() {
        Map<Integer, RoaringBitmap> buckets = new HashMap<>();
        byte[] bytes = file == null ? decode(text) : stored();
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes))) {
            require(Integer.reverseBytes(in.readInt()) == MAGIC);
            for (long left = Long.reverseBytes(in.readLong()); left > 0; left--) {
                RoaringBitmap bucket = new RoaringBitmap();
                buckets.put(Integer.reverseBytes(in.readInt()), bucket);
                bucket.deserialize(in);
            }
        } catch (IOException e) {
            require(false);
        }
        require(buckets.values().stream()
                        .mapToLong(RoaringBitmap::getLongCardinality)
                        .sum()
                == cardinality);
        return row -> buckets.containsKey((int) (row >>> 32))
                && buckets.get((int) (row >>> 32)).contains((int) row);
    }

    private byte[] stored() {
        try (DataInputStream in = new DataInputStream(file.stream(offset))) {
            require(in.readInt() == size);
            byte[] bytes = in.readNBytes(size);
            CRC32 crc = new CRC32();
            crc.update(bytes);
            require(in.readInt() == (int) crc.getValue());
            return bytes;
        } catch (IOException e) {
            throw file.unreadable(e);
        }
    }

    private void require(boolean sound) {
        if (!sound) {
            throw new InputException(place, "a Delta deletion vector is damaged", "Copy the whole table again.");
        }
    }
}
