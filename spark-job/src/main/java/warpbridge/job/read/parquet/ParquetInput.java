package warpbridge.job.read.parquet;

import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.parquet.io.SeekableInputStream;
import warpbridge.job.read.table.BinaryLibraryCalls;
import warpbridge.job.text.InputFile;

/** A file as the Parquet library reads it. */
record ParquetInput(InputFile file) implements org.apache.parquet.io.InputFile {
    static final String FORMAT = "Parquet";

    ParquetFileReader reader() {
        return BinaryLibraryCalls.call(
                file,
                FORMAT,
                () -> ParquetFileReader.open(
                        this,
                        ParquetReadOptions.builder()
                                .usePageChecksumVerification(true)
                                .build()));
    }

    @Override
    public long getLength() {
        return file.size();
    }

    @Override
    public SeekableInputStream newStream() {
        try {
            SeekableByteChannel channel = file.channel();
            return new DelegatingSeekableInputStream(Channels.newInputStream(channel)) {
                @Override
                public long getPos() throws IOException {
                    return channel.position();
                }

                @Override
                public void seek(long position) throws IOException {
                    channel.position(position);
                }
            };
        } catch (IOException e) {
            throw file.unreadable(e);
        }
    }

    @Override
    public String toString() {
        return "it";
    }
}
