package warpbridge.job.read.parquet;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SeekableByteChannel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Util;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import warpbridge.job.text.InputFile;

/**
 * A Parquet file's columns and row groups, straight from its Thrift structures. The library's own conversion refuses a
 * whole file for one type that is newer than it, and decodes statistics that nothing here uses.
 */
record Footer(List<Leaf> leaves, List<RowGroup> groups) {
    static final String FORMAT = "Parquet";

    /** The footer's length and the four bytes "PAR1". */
    private static final int TAIL = 8;

    /** @param name null for a column that the file's table has dropped */
    record Leaf(String name, SchemaElement element, int repetitions, int definitions) {
        ColumnDescriptor descriptor() {
            String stored = element.getType().name();
            PrimitiveTypeName type = PrimitiveTypeName.valueOf(stored.equals("BYTE_ARRAY") ? "BINARY" : stored);
            return new ColumnDescriptor(
                    new String[] {name},
                    new PrimitiveType(Type.Repetition.OPTIONAL, type, element.getType_length(), name),
                    repetitions,
                    definitions);
        }

        /** The digits after the point of a decimal, or null. */
        Integer scale() {
            if (element.isSetLogicalType() && element.getLogicalType().isSetDECIMAL()) {
                return element.getLogicalType().getDECIMAL().getScale();
            }
            return element.getConverted_type() == ConvertedType.DECIMAL ? (Integer) element.getScale() : null;
        }

        /** No other logical type is stored in two bytes. */
        boolean isFloat16() {
            return element.getType() == org.apache.parquet.format.Type.FIXED_LEN_BYTE_ARRAY
                    && element.getType_length() == 2
                    && element.isSetLogicalType()
                    && scale() == null;
        }
    }

    static Footer read(InputFile file, SeekableByteChannel channel) throws IOException {
        byte[] tail = new byte[TAIL];
        ChunkBytes.readFully(channel, Math.max(0, file.size() - TAIL), tail, 0, TAIL);
        int length = ByteBuffer.wrap(tail).order(ByteOrder.LITTLE_ENDIAN).getInt();
        if (!new String(tail, 4, 4, StandardCharsets.ISO_8859_1).equals("PAR1")
                || length < 0
                || length > file.size() - TAIL) {
            throw new IOException("it does not end in a footer");
        }
        byte[] bytes = new byte[length];
        ChunkBytes.readFully(channel, file.size() - TAIL - length, bytes, 0, length);
        FileMetaData stored = Util.readFileMetaData(new ByteArrayInputStream(bytes));
        Iterator<SchemaElement> schema = stored.getSchema().iterator();
        List<Leaf> leaves = new ArrayList<>();
        for (int left = schema.next().getNum_children(); left > 0; left--) {
            addField(Node.next(schema), file.tableEntry().columns(), leaves);
        }
        return new Footer(leaves, stored.getRow_groups());
    }

    /** A field that holds one stored column names it, and so does one of Spark's dense vectors. */
    private static void addField(Node field, Map<String, String> mapping, List<Leaf> leaves) {
        SchemaElement top = field.element;
        String name = mapping == null
                ? top.getName()
                : mapping.getOrDefault("#" + top.getField_id(), mapping.get(top.getName()));
        if (field.children.size() <= 1) {
            field.addLeaves(name, 0, 0, leaves);
            return;
        }
        boolean vector = field.children.stream()
                .anyMatch(child -> child.element.getName().equals("indices"));
        for (Node child : field.children) {
            String own = child.element.getName();
            child.addLeaves(
                    name == null || vector && own.equals("values") ? name : name + "." + own,
                    field.repeats(),
                    field.defines(),
                    leaves);
        }
    }

    /** The schema is a tree, listed depth first. */
    private record Node(SchemaElement element, List<Node> children) {
        static Node next(Iterator<SchemaElement> schema) {
            Node node = new Node(schema.next(), new ArrayList<>());
            for (int left = node.element.getNum_children(); left > 0; left--) {
                node.children.add(next(schema));
            }
            return node;
        }

        int repeats() {
            return element.getRepetition_type() == FieldRepetitionType.REPEATED ? 1 : 0;
        }

        int defines() {
            return element.getRepetition_type() == FieldRepetitionType.REQUIRED ? 0 : 1;
        }

        void addLeaves(String name, int repetitions, int definitions, List<Leaf> leaves) {
            if (children.isEmpty() && element.isSetType()) {
                leaves.add(new Leaf(name, element, repetitions + repeats(), definitions + defines()));
            }
            children.forEach(child -> child.addLeaves(name, repetitions + repeats(), definitions + defines(), leaves));
        }
    }
}
