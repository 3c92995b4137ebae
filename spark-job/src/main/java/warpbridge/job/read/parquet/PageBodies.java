package warpbridge.job.read.parquet;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.util.HadoopCodecs;
import org.xerial.snappy.Snappy;

/** Reads, checks and decompresses pages, into two arrays that all of a file's columns use in turn. */
final class PageBodies implements AutoCloseable {
    private byte[] stored = new byte[0];
    private byte[] plain = new byte[0];
    private CompressionCodecFactory codecs;

    /** The body of the page whose header has just been read. It is valid until the next call. */
    ByteBuffer read(ChunkBytes in, PageHeader header, CompressionCodec codec) throws IOException {
        int length = header.getCompressed_page_size();
        if (length > in.remaining()) {
            throw new IOException("a page runs past the end of its column");
        }
        stored = stored.length < length ? new byte[length] : stored;
        in.readNBytes(stored, 0, length);
        if (header.isSetCrc()) {
            CRC32 crc = new CRC32();
            crc.update(stored, 0, length);
            if ((int) crc.getValue() != header.getCrc()) {
                throw new IOException("a page fails its checksum");
            }
        }
        // A page of version 2 starts with its levels, which are never compressed.
        DataPageHeaderV2 modern = header.getData_page_header_v2();
        int levels = modern == null
                ? 0
                : modern.getRepetition_levels_byte_length() + modern.getDefinition_levels_byte_length();
        if (codec == CompressionCodec.UNCOMPRESSED || length == levels || modern != null && !modern.isIs_compressed()) {
            return ByteBuffer.wrap(stored, 0, length).slice();
        }
        int size = header.getUncompressed_page_size();
        plain = plain.length < size ? new byte[size] : plain;
        System.arraycopy(stored, 0, plain, 0, levels);
        decompress(codec, levels, length - levels, size - levels);
        return ByteBuffer.wrap(plain, 0, size).slice();
    }

    private void decompress(CompressionCodec codec, int from, int length, int size) throws IOException {
        if (length < 0 || size < 0) {
            throw new IOException("a page is shorter than its levels");
        } else if (codec == CompressionCodec.SNAPPY) {
            // The usual codec, without the copies and the Hadoop settings that the library's wrapper needs.
            if (Snappy.uncompressedLength(stored, from, length) != size) {
                throw new IOException("a page is not of the size that its header gives");
            }
            Snappy.uncompress(stored, from, length, plain, from);
            return;
        }
        codecs = codecs == null ? HadoopCodecs.newFactory(0) : codecs;
        byte[] bytes = codecs.getDecompressor(CompressionCodecName.valueOf(codec.name()))
                .decompress(BytesInput.from(stored, from, length), size)
                .toByteArray();
        System.arraycopy(bytes, 0, plain, from, size);
    }

    @Override
    public void close() {
        if (codecs != null) {
            codecs.release();
        }
    }
}
