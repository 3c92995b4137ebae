package warpbridge.job.host;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import warpbridge.model.Data;

/**
 * Bytes for a worker: little-endian 32-bit integers and doubles, and strings of UTF-8 after their length. A value is a
 * tag, then numbers (whether integers, rank, shape, elements), a string, a list (count, values) or a map (count, pairs).
 */
final class Message {
    private static final int NUMBERS = 0;
    private static final int TEXT = 1;
    private static final int LIST = 2;
    private static final int MAP = 3;

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    static ByteBuffer buffer(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    Message integer(int value) {
        out.writeBytes(buffer(Integer.BYTES).putInt(value).array());
        return this;
    }

    Message text(String text) {
        return raw(text.getBytes(StandardCharsets.UTF_8));
    }

    /** Writes bytes after their length. */
    Message raw(byte[] bytes) {
        integer(bytes.length).out.writeBytes(bytes);
        return this;
    }

    /** Writes a map. */
    Message data(Data data) {
        integer(MAP).integer(data.names().size());
        for (String name : data.names()) {
            text(name).entry(data, name);
        }
        return this;
    }

    byte[] bytes() {
        return out.toByteArray();
    }

    private void entry(Data data, String name) {
        if (data.hasNumbers(name)) {
            integer(NUMBERS).integer(data.isInteger(name) ? 1 : 0).integer(data.shape(name).length);
            for (int length : data.shape(name)) {
                integer(length);
            }
            double[] values = data.values(name);
            ByteBuffer elements = buffer(values.length * Double.BYTES);
            elements.asDoubleBuffer().put(values);
            out.writeBytes(elements.array());
            return;
        }
        Object tree = data.tree(name);
        if (tree instanceof Map<?, ?> map) {
            integer(MAP).integer(map.size());
            map.forEach((key, item) -> text(key.toString()).value(item));
        } else if (tree instanceof List<?> list) {
            integer(LIST).integer(list.size());
            list.forEach(this::value);
        } else {
            integer(TEXT).text(tree.toString());
        }
    }

    private void value(Object tree) {
        entry(Data.of(Collections.singletonMap("", tree), ""), "");
    }
}
