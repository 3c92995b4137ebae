package warpbridge.job.read.array;

import com.github.luben.zstd.Zstd;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import net.jpountz.lz4.LZ4Factory;

/** Undoes the compression of a Zarr chunk. Blosc's frame follows README_CHUNK_FORMAT.rst of c-blosc 1. */
final class ZarrCodecs {
    static final Set<String> NAMES = Set.of("zstd", "gzip", "zlib", "blosc");

    private static final int HEADER = 16;
    private static final int SHUFFLED = 1;
    private static final int COPIED = 2;
    private static final int BIT_SHUFFLED = 4;
    private static final int UNSPLIT = 16;

    private ZarrCodecs() {}

    /** @param codec one of {@link #NAMES}, or "" for none */
    static byte[] decode(String codec, byte[] packed, int size) throws IOException {
        byte[] bytes =
                switch (codec) {
                    case "" -> packed;
                    case "zstd" -> Zstd.decompress(packed, size);
                    case "lz4" -> LZ4Factory.safeInstance().safeDecompressor().decompress(packed, size);
                    case "gzip" -> all(new GZIPInputStream(new ByteArrayInputStream(packed)), size);
                    case "zlib" -> all(new InflaterInputStream(new ByteArrayInputStream(packed)), size);
                    case "blosc" -> blosc(packed, size);
                    default -> throw new IOException("the compressor " + codec);
                };
        if (bytes.length != size) {
            throw new IOException("a chunk has " + bytes.length + " bytes, not " + size);
        }
        return bytes;
    }

    private static byte[] all(InputStream in, int size) throws IOException {
        try (in) {
            return in.readNBytes(size);
        }
    }

    private static byte[] blosc(byte[] packed, int size) throws IOException {
        ByteBuffer in = ByteBuffer.wrap(packed).order(ByteOrder.LITTLE_ENDIAN);
        int flags = packed[2] & 0xFF;
        int width = packed[3] & 0xFF;
        int blockSize = in.getInt(8);
        if (in.getInt(4) != size || in.getInt(12) != packed.length || blockSize < 1) {
            throw new IOException("a chunk does not have the size that its header gives");
        } else if ((flags & COPIED) != 0) {
            return Arrays.copyOfRange(packed, HEADER, packed.length);
        }
        String codec = List.of("blosclz", "lz4", "snappy", "zlib", "zstd").get(flags >> 5);
        byte[] bytes = new byte[size];
        for (int start = 0; start < size; start += blockSize) {
            int length = Math.min(blockSize, size - start);
            boolean split = (flags & UNSPLIT) == 0 && width <= 16 && length == blockSize && length / width >= 128;
            int streams = split ? width : 1;
            ByteBuffer block = ByteBuffer.allocate(length);
            in.position(in.getInt(HEADER + Integer.BYTES * (start / blockSize)));
            for (int stream = 0; stream < streams; stream++) {
                byte[] part = new byte[Math.min(in.getInt(), in.remaining())];
                in.get(part);
                block.put(part.length == length / streams ? part : decode(codec, part, length / streams));
            }
            System.arraycopy(unshuffled(block.array(), width, flags), 0, bytes, start, length);
        }
        return bytes;
    }

    /** A shuffle puts the first byte or bit of every number first, then the second, and so on. */
    private static byte[] unshuffled(byte[] block, int width, int flags) {
        int count = block.length / width;
        byte[] bytes = block.clone();
        if ((flags & SHUFFLED) != 0) {
            for (int at = 0; at < count * width; at++) {
                bytes[at] = block[at % width * count + at / width];
            }
        } else if ((flags & BIT_SHUFFLED) != 0 && count % Byte.SIZE == 0) {
            BitSet bits = BitSet.valueOf(block);
            Arrays.fill(bytes, 0, count * width, (byte) 0);
            bits.stream().filter(bit -> bit / count < Byte.SIZE * width).forEach(bit -> {
                int plane = bit / count;
                bytes[bit % count * width + plane / Byte.SIZE] |= (byte) (1 << plane % Byte.SIZE);
            });
        }
        return bytes;
    }
}
