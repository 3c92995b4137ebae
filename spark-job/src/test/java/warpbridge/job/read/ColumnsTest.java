package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static warpbridge.job.read.Reading.assertRefused;
import static warpbridge.job.read.Reading.variables;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ColumnsTest {
    private static Columns match(String names, String model) {
        return Columns.match("draws.csv", List.of(names.split("/")), variables(model));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "S.1.1/S.2.1/S.1.2/S.2.2",
                "S[1,1]/S[2,1]/S[1, 2]/S[2,2]",
                "S[0,0]/S[1,0]/S[0,1]/S[1,1]",
                "S[1][1]/S[2][1]/S[1][2]/S[2][2]",
                "S.1.1./S.2.1./S.1.2./S.2.2.",
                "S__0_0/S__1_0/S__0_1/S__1_1",
                "('S[0,0]', 0, 0)/('S[1,0]', 1, 0)/('S[0,1]', 0, 1)/('S[1,1]', 1, 1)",
                "S_1_1/S_2_1/S_1_2/S_2_2",
                "s(1,1)/s(2,1)/s(1,2)/s(2,2)",
                "('posterior', 'S[0,0]', 'a', 'a')/('posterior', 'S[1,0]', 'b', 'a')/('posterior', 'S[0,1]', 'a', 'b')/('posterior', 'S[1,1]', 'b', 'b')"
            })
    void everySpellingOfAnIndexIsRead(String names) {
        assertArrayEquals(new int[] {0, 2, 1, 3}, match(names, "S:2:2").indices());
    }

    /** Bambi names a coefficient by its term in the formula. */
    @ParameterizedTest
    @ValueSource(strings = {"poly(x,2)", "C(g)", "hsgp(x,m=3)_weights", "f(2)", "log(x)_1", "x[a]", "Sepal.2"})
    void anArraysOwnNameMayHoldBrackets(String name) {
        assertArrayEquals(
                new int[] {1, 0},
                match(name + "[2]/" + name + "[1]", name + ":2").indices());
    }

    @Test
    void exactNamesWin() {
        assertArrayEquals(new int[] {1, 0}, match("sigma/Sigma", "Sigma sigma").indices());
        assertArrayEquals(
                new int[] {2, 3, 0}, match("b1/b2/b[1]/b[2]", "b:2 b1").indices());
        assertArrayEquals(
                new int[] {1, 0, 2},
                match("b.2/b.1/sigma.y", "b[1] b[2] sigma.y").indices());
        assertArrayEquals(new int[] {0, 1}, match("a[1]/b", "a b:1").indices());
    }

    @Test
    void aParameterMayBeCalledWeightChainOrDraw() {
        Columns both = match("chain/draw/weight/weight/chain", "weight chain");
        assertArrayEquals(
                new int[] {3, 4, 0, 1, 2},
                IntStream.concat(Arrays.stream(both.indices()), IntStream.of(both.chain(), both.draw(), both.weight()))
                        .toArray());
        assertEquals(-1, match("weight/draw", "weight draw").weight());
        assertEquals(0, match("weight/weight[1]/weight[2]", "weight:2").weight());
        assertEquals(-1, match("lp__/mu/weight", "mu").weight());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "MU/Mu|mu|could both be mu", "mu/mu|mu|could both be mu", "sigma|sigma Sigma|no column for Sigma",
                "b[1]/b[2]/b[3]|b:2|b[3] does not fit", "b[0]/b[1]/b[2]|b:2|b[2] does not fit",
                        "b[1]/b[3]|b:3|no column for b[2]",
                "b[1]/b[2]|b|a single number", "b|b:2|of size 2"
            })
    void aMismatchIsRefused(String names, String model, String message) {
        assertRefused(() -> match(names, model), "draws.csv", message);
    }
}
