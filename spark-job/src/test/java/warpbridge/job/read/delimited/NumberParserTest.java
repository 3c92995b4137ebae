package warpbridge.job.read.delimited;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NumberParserTest {
    /** The JDK's parser is correctly rounded, and is the reference. */
    @Test
    void everyNumberRoundsAsTheJdkRoundsIt() {
        Random random = new Random(1);
        NumberParser points = new NumberParser('.');
        NumberParser commas = new NumberParser(',');
        for (int i = 0; i < 50_000; i++) {
            String text = (random.nextBoolean() ? "-" : "")
                    + digits(random, 1 + random.nextInt(i % 9 + 1))
                    + (i % 7 == 0 ? "" : "." + digits(random, random.nextInt(i % 22 + 1)))
                    + (i % 3 == 0 ? "e" + (random.nextInt(60) - 30) * (i % 5 == 0 ? 11 : 1) : "");
            byte[] line = (text
                            + List.of(",1234567", "\u00e9 and more", "", ";123456789.5")
                                    .get(random.nextInt(4)))
                    .getBytes(StandardCharsets.UTF_8);
            // What lies in the buffer beyond the line's end must not count.
            byte[] buffer = Arrays.copyOf(line, line.length + random.nextInt(30));
            Arrays.fill(buffer, line.length, buffer.length, (byte) "7.\ne".charAt(random.nextInt(4)));
            assertEquals(Double.parseDouble(text), points.parse(buffer, 0, line.length), text);
            assertEquals(text.length(), points.stop());
            assertEquals(Double.parseDouble(text), commas.parse(text.replace('.', ',')), text);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "-", ".", "e5", "1e", "1e+", "1.2.3", "0x10", "1d", "1f", "--1", "+-1", "1 2", "1,5"})
    void nothingElseIsANumber(String text) {
        assertNull(new NumberParser('.').parse(text));
    }

    private static String digits(Random random, int count) {
        return random.ints(count, 0, 10).mapToObj(Integer::toString).collect(Collectors.joining());
    }
}
