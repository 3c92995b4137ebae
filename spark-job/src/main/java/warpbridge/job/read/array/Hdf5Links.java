package warpbridge.job.read.array;

import io.jhdf.Constants;
import io.jhdf.FractalHeap;
import io.jhdf.HdfFile;
import io.jhdf.ObjectHeader;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.btree.BTreeV2;
import io.jhdf.btree.record.LinkNameForIndexedGroupRecord;
import io.jhdf.dataset.DatasetLoader;
import io.jhdf.object.message.DataSpaceMessage;
import io.jhdf.object.message.LinkInfoMessage;
import io.jhdf.object.message.LinkMessage;
import io.jhdf.storage.HdfBackingStorage;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A group's members under their true names. h5py and netCDF write a dataset's name in UTF-8 but mark it as ASCII, so
 * jHDF replaces each byte above 127, and keeps only one of the names that then look alike. The bytes are taken from the
 * link message, where they stand just before the dataset's address (HDF5 file format, section IV.A.2.g).
 */
final class Hdf5Links {
    private static final String REPLACED = "\uFFFD";

    private Hdf5Links() {}

    static Map<String, Node> children(Group group) {
        Map<String, Node> children = new LinkedHashMap<>(group.getChildren());
        if (!children.keySet().removeIf(name -> name.contains(REPLACED))) {
            return children;
        }
        HdfBackingStorage storage = (group instanceof HdfFile top ? top : group.getHdfFile()).getHdfBackingStorage();
        List<ByteBuffer> raw = new ArrayList<>();
        ObjectHeader header = ObjectHeader.readObjectHeader(recording(storage, raw), group.getAddress());
        header.getMessagesOfType(LinkMessage.class).forEach(link -> add(link, raw, storage, group, children));
        LinkInfoMessage index = header.getMessageOfType(LinkInfoMessage.class);
        if (index.getBTreeNameIndexAddress() != Constants.UNDEFINED_ADDRESS) {
            FractalHeap heap = new FractalHeap(storage, index.getFractalHeapAddress());
            for (LinkNameForIndexedGroupRecord entry : new BTreeV2<LinkNameForIndexedGroupRecord>(
                            storage, index.getBTreeNameIndexAddress())
                    .getRecords()) {
                ByteBuffer message = heap.getId(entry.getId());
                List<ByteBuffer> own = List.of(message.slice());
                add(LinkMessage.fromBuffer(message, storage.getSuperblock()), own, storage, group, children);
            }
        }
        return children;
    }

    /** The same storage, which also lists every buffer that it hands out. */
    private static HdfBackingStorage recording(HdfBackingStorage storage, List<ByteBuffer> buffers) {
        return (HdfBackingStorage) Proxy.newProxyInstance(
                HdfBackingStorage.class.getClassLoader(),
                new Class<?>[] {HdfBackingStorage.class},
                (proxy, method, arguments) -> {
                    Object result = method.invoke(storage, arguments);
                    if (result instanceof ByteBuffer buffer) {
                        buffers.add(buffer.slice());
                    }
                    return result;
                });
    }

    private static void add(
            LinkMessage link,
            List<ByteBuffer> raw,
            HdfBackingStorage storage,
            Group group,
            Map<String, Node> children) {
        if (link.getLinkType() == LinkMessage.LinkType.HARD
                && link.getLinkName().contains(REPLACED)) {
            String name = name(link, raw);
            ObjectHeader header = ObjectHeader.readObjectHeader(storage, link.getHardLinkAddress());
            if (header.hasMessageOfType(DataSpaceMessage.class)) {
                children.put(name, DatasetLoader.createDataset(storage, header, name, group));
            }
        }
    }

    private static String name(LinkMessage link, List<ByteBuffer> raw) {
        int length = link.getLinkName().length();
        for (ByteBuffer buffer : raw) {
            buffer.order(ByteOrder.LITTLE_ENDIAN);
            for (int at = 0; at + length + Long.BYTES <= buffer.limit(); at++) {
                if (buffer.getLong(at + length) == link.getHardLinkAddress()
                        && StandardCharsets.US_ASCII
                                .decode(buffer.slice(at, length))
                                .toString()
                                .equals(link.getLinkName())) {
                    return StandardCharsets.UTF_8
                            .decode(buffer.slice(at, length))
                            .toString();
                }
            }
        }
        return link.getLinkName();
    }
}
