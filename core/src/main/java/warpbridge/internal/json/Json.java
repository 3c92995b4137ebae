package warpbridge.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import warpbridge.run.InputException;

/**
 * JSON files as trees of maps, lists, strings, numbers, booleans and nulls. It stands on Jackson's
 * streaming layer, because data binding would add a quarter of a second to every start.
 */
public final class Json {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(
                    JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
                    JsonReadFeature.ALLOW_JAVA_COMMENTS,
                    JsonReadFeature.ALLOW_YAML_COMMENTS,
                    JsonReadFeature.ALLOW_TRAILING_COMMA)
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .build();

    private Json() {}

    /** A value whose form in JSON is that of another. */
    public interface Stored {
        Object stored();
    }

    /** Marks a list that never changes and is a tree already, so that it need not be copied. */
    public interface Plain {}

    /** A tree for a value. Public records become maps with snake_case keys, and enums lower-case strings. */
    public static Object tree(Object value) {
        if (value instanceof Stored stored) {
            return tree(stored.stored());
        } else if (value instanceof Record record) {
            return fields(record);
        } else if (value instanceof Map<?, ?> map) {
            // Loops, because a stream at each of a thousand levels would overflow the stack.
            Map<String, Object> tree = new LinkedHashMap<>();
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                tree.put(entry.getKey().toString(), tree(entry.getValue()));
            }
            return tree;
        } else if (value instanceof Collection<?> items && !(value instanceof Plain)) {
            List<Object> list = new ArrayList<>(items.size());
            for (Object item : items) {
                list.add(tree(item));
            }
            return Collections.unmodifiableList(list);
        } else if (value != null && value.getClass().isArray()) {
            return tree(IntStream.range(0, Array.getLength(value))
                    .mapToObj(i -> Array.get(value, i))
                    .toList());
        } else if (value instanceof Enum<?> constant) {
            return constant.name().toLowerCase(Locale.ROOT);
        }
        return value;
    }

    /** A public record as a map, without its null components. */
    public static Map<String, Object> fields(Record record) {
        Map<String, Object> tree = new LinkedHashMap<>();
        for (RecordComponent component : record.getClass().getRecordComponents()) {
            try {
                Object item = component.getAccessor().invoke(record);
                if (item != null) {
                    tree.put(key(component), tree(item));
                }
            } catch (ReflectiveOperationException e) {
                throw new IllegalArgumentException(record.getClass() + " is not public", e);
            }
        }
        return tree;
    }

    private static String key(RecordComponent component) {
        return component.getName().replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT);
    }

    /** The inverse of {@link #fields}, for a record of numbers, strings and booleans. A null number is NaN. */
    public static <R extends Record> R record(Object tree, Class<R> type) {
        RecordComponent[] components = type.getRecordComponents();
        Object[] values = Stream.of(components)
                .map(component -> {
                    Object value = ((Map<?, ?>) tree).get(key(component));
                    if (component.getType() == double.class) {
                        return value == null ? Double.NaN : value;
                    }
                    return component.getType() == int.class && value instanceof Long whole
                            ? (Object) whole.intValue()
                            : value;
                })
                .toArray();
        try {
            return type.getConstructor(
                            Stream.of(components).map(RecordComponent::getType).toArray(Class<?>[]::new))
                    .newInstance(values);
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException("not the fields of " + type, e);
        }
    }

    /** Indented text. JSON has no infinity or NaN, so those are written as null. */
    public static String write(Object value) {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = FACTORY.createGenerator(text).useDefaultPrettyPrinter()) {
            write(tree(value), out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.append('\n').toString();
    }

    private static void write(Object tree, JsonGenerator out) throws IOException {
        if (tree instanceof Map<?, ?> map) {
            out.writeStartObject();
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                out.writeFieldName(entry.getKey().toString());
                write(entry.getValue(), out);
            }
            out.writeEndObject();
        } else if (tree instanceof List<?> list) {
            out.writeStartArray();
            for (Object item : list) {
                write(item, out);
            }
            out.writeEndArray();
        } else if (tree instanceof Double number && !Double.isFinite(number)) {
            out.writeNull();
        } else {
            out.writeObject(tree);
        }
    }

    /** Parses one JSON value. Whole numbers become {@code Long}, others {@code Double}. */
    public static Object read(String text, String place) {
        try (JsonParser in = FACTORY.createParser(text)) {
            if (in.nextToken() == null) {
                throw new InputException(place, "the file is empty", "Give a JSON file.");
            }
            Object tree = new TreeReader(in, place).read();
            if (in.nextToken() != null) {
                throw new InputException(
                        place + ", line " + in.currentLocation().getLineNr(),
                        "text follows the end of the JSON value",
                        "Remove it.");
            }
            return tree;
        } catch (JsonProcessingException e) {
            String line =
                    e.getLocation() == null ? "" : ", line " + e.getLocation().getLineNr();
            throw new InputException(
                    place + line, "not valid JSON (" + e.getOriginalMessage() + ")", "Correct the file.");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
