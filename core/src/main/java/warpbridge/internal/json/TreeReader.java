package warpbridge.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import warpbridge.run.InputException;

/** Builds the tree of one JSON value, and refuses one that would not leave the heap room to use it. */
final class TreeReader {
    /** A number is held at 8 bytes, copied once by the data and once by the model, and written once as text. */
    private static final int HEAP_PER_NUMBER = 32;

    /** What a list, an object, a key or a string costs, in numbers. */
    private static final int CONTAINER = 4;

    /** Lists of numbers are held unboxed from this length on. */
    private static final int LONG_LIST = 64;

    private final JsonParser in;
    private final String place;
    private final long limit = Runtime.getRuntime().maxMemory() / HEAP_PER_NUMBER;
    private long used;

    TreeReader(JsonParser in, String place) {
        this.in = in;
        this.place = place;
    }

    /** The value that starts at the parser's current token. */
    Object read() throws IOException {
        JsonToken token = in.currentToken();
        spend(token.isStructStart() || token == JsonToken.VALUE_STRING ? CONTAINER : 1);
        return switch (token) {
            case START_OBJECT -> object();
            case START_ARRAY -> list();
            case VALUE_NUMBER_INT ->
                in.getNumberType() == JsonParser.NumberType.BIG_INTEGER
                        ? (Object) in.getDoubleValue()
                        : in.getLongValue();
            case VALUE_NUMBER_FLOAT -> in.getDoubleValue();
            case VALUE_TRUE, VALUE_FALSE -> in.getBooleanValue();
            case VALUE_NULL -> null;
            default -> in.getText();
        };
    }

    private void spend(int numbers) {
        used += numbers;
        if (used > limit) {
            throw new InputException(
                    place + ", line " + in.currentLocation().getLineNr(),
                    "there are more values than the limit of " + limit + ", which is one for each " + HEAP_PER_NUMBER
                            + " bytes of heap",
                    "Give Java more memory.");
        }
    }

    private Map<String, Object> object() throws IOException {
        Map<String, Object> map = new LinkedHashMap<>();
        while (in.nextToken() != JsonToken.END_OBJECT) {
            String key = in.currentName();
            spend(CONTAINER);
            in.nextToken();
            map.put(key, read());
        }
        return map;
    }

    private List<Object> list() throws IOException {
        List<Object> list = new ArrayList<>();
        while (in.nextToken() != JsonToken.END_ARRAY) {
            Object item = read();
            if (list instanceof NumberList && !NumberList.holds(item)) {
                list = new ArrayList<>(list);
            }
            list.add(item);
            if (list.size() == LONG_LIST && list.stream().allMatch(NumberList::holds)) {
                List<Object> numbers = new NumberList();
                numbers.addAll(list);
                list = numbers;
            }
        }
        return list;
    }

    /** Longs and Doubles at 8 bytes each, in pages, so that growing never holds two copies. */
    private static final class NumberList extends AbstractList<Object> {
        private static final int PAGE = 1 << 16;

        private final List<long[]> pages = new ArrayList<>(List.of(new long[LONG_LIST]));
        private final BitSet whole = new BitSet();
        private int size;

        static boolean holds(Object item) {
            return item instanceof Long || item instanceof Double;
        }

        @Override
        public boolean add(Object item) {
            if (size / PAGE == pages.size()) {
                pages.add(new long[PAGE]);
            } else if (size == pages.get(0).length) {
                pages.set(0, Arrays.copyOf(pages.get(0), 2 * size));
            }
            whole.set(size, item instanceof Long);
            pages.get(size / PAGE)[size % PAGE] =
                    item instanceof Long number ? number : Double.doubleToRawLongBits((Double) item);
            size++;
            return true;
        }

        @Override
        public Object get(int index) {
            long bits = pages.get(Objects.checkIndex(index, size) / PAGE)[index % PAGE];
            return whole.get(index) ? (Object) bits : (Object) Double.longBitsToDouble(bits);
        }

        @Override
        public int size() {
            return size;
        }
    }
}
