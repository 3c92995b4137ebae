package warpbridge.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import warpbridge.run.InputException;

class DataTest {
    private final Data data = Data.fromJson("""
            {"N": 2, "y": [1, 2.5], "X": [[1, 2, 3], [4, 5, 6]], "one": 7, "none": [],
             "odd": ["Inf", null], "ragged": [[1], [2, 3]], "label": "a"}""");

    @Test
    void givesCopiesInStansLayout() {
        data.vector("y")[0] = 9;
        assertArrayEquals(new double[] {1, 2.5}, data.vector("y", data.integer("N")));
        assertArrayEquals(new double[] {4, 5, 6}, data.matrix("X", 2, 3)[1]);
        assertArrayEquals(new int[] {7}, data.integers("one"));
        assertEquals(0, data.matrix("none", 0, 4).length);
        assertArrayEquals(new double[] {Double.POSITIVE_INFINITY, Double.NaN}, data.vector("odd"));
        assertEquals(List.of(List.of(1L), List.of(2L, 3L)), data.tree("ragged"));
        assertEquals(
                4, Data.of(Map.of("X", new int[][] {{1, 2}, {3, 4}}), "arrays").matrix("X")[1][1]);
    }

    @Test
    void survivesItsOwnJson() {
        Data again = Data.fromJson(data.toJson());
        assertEquals(data.toJson(), again.toJson());
        assertTrue(again.isInteger("X"));
        assertFalse(again.isInteger("y"));
    }

    @Test
    void infinityInATupleReachesStan() {
        String json = Data.fromJson("{\"u\": [{\"1\": 2, \"2\": Infinity}]}").toJson();
        assertTrue(json.contains("\"Infinity\"") && !json.contains("null"), json);
    }

    @Test
    void faultsNameTheEntry() {
        fails(
                "'scale' is null, NA or NaN",
                () -> Data.fromJson("{\"scale\": null}").real("scale"));
        fails("needs 'Y', which is not among the entries (N, y, X", () -> data.vector("Y"));
        fails("'X' is an array of shape [2, 3], but the model needs a vector", () -> data.vector("X"));
        fails("'y' is a vector of length 2, but the model needs a vector of length 3", () -> data.vector("y", 3));
        fails("'y' holds 2.5, but the model needs an integer", () -> data.integers("y"));
        fails("one[1] is 7, but the model needs a value from 0 to 1", () -> data.integers("one", 1, 0, 1));
        fails("rows of unequal length", () -> data.matrix("ragged"));
        fails("Give it with the Data argument", () -> Data.empty().real("N"));
    }

    private static void fails(String words, Runnable access) {
        String message = assertThrows(InputException.class, access::run).getMessage();
        assertTrue(message.contains(words), message);
    }
}
