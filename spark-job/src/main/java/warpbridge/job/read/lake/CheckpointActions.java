package warpbridge.job.read.lake;

import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import warpbridge.job.read.table.BinaryLibraryCalls;
import warpbridge.job.text.InputFile;

/** Reads the rows of a Delta checkpoint as the trees that the same actions are in JSON. */
final class CheckpointActions {
    /** The actions and fields that a snapshot needs. A file's statistics are far larger than these. */
    private static final Map<String, Set<String>> NEEDED = Map.of(
            "add", Set.of("path", "partitionValues", "size", "modificationTime", "deletionVector"),
            "metaData", Set.of("schemaString", "configuration"),
            "protocol", Set.of("minReaderVersion", "readerFeatures"),
            "sidecar", Set.of("path", "sizeInBytes", "modificationTime"));

    private CheckpointActions() {}

    static void forEach(InputFile file, Consumer<Map<?, ?>> action) {
        BinaryLibraryCalls.call(file, "Delta checkpoint", () -> {
            try (ParquetFileReader reader = ParquetFileReader.open(new Input(file))) {
                MessageType schema = needed(reader.getFileMetaData().getSchema());
                reader.setRequestedSchema(schema);
                for (PageReadStore pages = reader.readNextRowGroup();
                        pages != null;
                        pages = reader.readNextRowGroup()) {
                    RecordReader<Group> rows = new ColumnIOFactory()
                            .getColumnIO(schema)
                            .getRecordReader(pages, new GroupRecordConverter(schema));
                    for (long left = pages.getRowCount(); left > 0; left--) {
                        action.accept((Map<?, ?>) tree(rows.read()));
                    }
                }
            }
            return null;
        });
    }

    private static MessageType needed(MessageType schema) {
        List<Type> actions = new ArrayList<>();
        for (Type action : schema.getFields()) {
            if (NEEDED.containsKey(action.getName())) {
                actions.add(action.asGroupType()
                        .withNewFields(action.asGroupType().getFields().stream()
                                .filter(field -> NEEDED.get(action.getName()).contains(field.getName()))
                                .toList()));
            }
        }
        return new MessageType(schema.getName(), actions);
    }

    /** Parquet stores a list or a map as a group with one repeated field: elements, or pairs of key and value. */
    private static Object tree(Group group) {
        GroupType type = group.getType();
        Map<Object, Object> map = new HashMap<>();
        if (!type.getType(0).isRepetition(Type.Repetition.REPEATED)) {
            for (int field = 0; field < type.getFieldCount(); field++) {
                map.put(type.getFieldName(field), value(group, field, 0));
            }
            return map;
        }
        List<Object> list = new ArrayList<>();
        boolean bare = type.getType(0).isPrimitive();
        boolean pairs = !bare && type.getType(0).asGroupType().getFieldCount() == 2;
        for (int i = 0; i < group.getFieldRepetitionCount(0); i++) {
            if (pairs) {
                map.put(value(group.getGroup(0, i), 0, 0), value(group.getGroup(0, i), 1, 0));
            } else {
                list.add(bare ? value(group, 0, i) : value(group.getGroup(0, i), 0, 0));
            }
        }
        return pairs ? map : list;
    }

    private static Object value(Group group, int field, int index) {
        Type type = group.getType().getType(field);
        if (index >= group.getFieldRepetitionCount(field)) {
            return null;
        } else if (!type.isPrimitive()) {
            return tree(group.getGroup(field, index));
        }
        String text = group.getValueToString(field, index);
        Class<?> stored = type.asPrimitiveType().getPrimitiveTypeName().javaType;
        return stored == int.class || stored == long.class ? (Object) Long.valueOf(text) : text;
    }

    private record Input(InputFile file) implements org.apache.parquet.io.InputFile {
        @Override
        public long getLength() {
            return file.size();
        }

        @Override
        public SeekableInputStream newStream() throws IOException {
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
        }

        @Override
        public String toString() {
            return "it";
        }
    }
}
