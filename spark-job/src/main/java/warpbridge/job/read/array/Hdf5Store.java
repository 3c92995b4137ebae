package warpbridge.job.read.array;

import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.object.datatype.EnumDataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SeekableByteChannel;
import java.util.Arrays;
import java.util.Optional;
import warpbridge.job.read.table.BinaryLibraryCalls;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;

/** The numeric arrays of an HDF5 file, by their paths. */
final class Hdf5Store implements ArrayStore {
    static final String FORMAT = "HDF5";

    private final InputFile file;
    private final SeekableByteChannel channel;
    private final HdfFile root;

    Hdf5Store(InputFile file) throws IOException {
        this.file = file;
        channel = file.channel();
        try {
            root = BinaryLibraryCalls.call(file, FORMAT, () -> new HdfFile(channel, URI.create("file:/draws")));
            if (root.getHdfBackingStorage().getSuperblock().getEndOfFileAddress() > file.size()) {
                throw file.unreadable(new EOFException());
            }
        } catch (InputException e) {
            channel.close();
            throw e;
        }
    }

    HdfFile root() {
        return root;
    }

    /** Empty for text, compound types, and packed values that would have to be rescaled. */
    static Optional<NumberType> type(Dataset array) {
        int size = array.getDataType().getSize();
        NumberType type = null;
        if (array.getDataType() instanceof FloatingPoint real) {
            type = new NumberType('f', size, real.getByteOrder() == ByteOrder.BIG_ENDIAN);
        } else if (array.getDataType() instanceof FixedPoint whole) {
            type = new NumberType(whole.isSigned() ? 'i' : 'u', size, whole.getByteOrder() == ByteOrder.BIG_ENDIAN);
        } else if (array.getDataType() instanceof EnumDataType && size == 1) {
            // h5py stores booleans so.
            type = new NumberType('b', size, false);
        }
        boolean packed = array.getAttribute("scale_factor") != null || array.getAttribute("add_offset") != null;
        return Optional.ofNullable(packed ? null : type).filter(NumberType::supported);
    }

    @Override
    public double[] read(String path, long[] offset, int[] extent) {
        return BinaryLibraryCalls.call(file, FORMAT, () -> {
            DatasetBase array = dataset(path);
            NumberType type = type(array).orElseThrow();
            if (array.isEmpty()) {
                throw new InputException(
                        file.name(),
                        "the array " + WantedVariables.abridge(path) + " was never written",
                        "Write the file again.");
            } else if (array instanceof ChunkedDataset) {
                ByteBuffer bytes = array.getSliceDataBuffer(offset, extent).order(type.order());
                double[] values = new double[bytes.remaining() / type.size()];
                Arrays.setAll(values, i -> type.get(bytes, i * type.size()));
                return values;
            }
            // jHDF would read a box of an unchunked array with one call for each draw.
            try (InputStream in = array instanceof ContiguousDataset whole
                    ? file.stream(root.getUserBlockSize() + whole.getDataAddress())
                    : stream(array.getDataBuffer())) {
                return new Strided(type, 0, Strided.strides(array.getDimensionsAsLong(), type.size(), true))
                        .read(in, offset, extent);
            }
        });
    }

    private DatasetBase dataset(String path) {
        int slash = path.lastIndexOf('/');
        Group group = slash == 0 ? root : (Group) root.getByPath(path.substring(0, slash));
        return (DatasetBase) Hdf5Links.children(group).get(path.substring(slash + 1));
    }

    private static InputStream stream(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.remaining()];
        buffer.duplicate().get(bytes);
        return new ByteArrayInputStream(bytes);
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
