package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static warpbridge.job.read.Reading.assertRefused;
import static warpbridge.job.read.Reading.gzip;
import static warpbridge.job.read.Reading.open;
import static warpbridge.job.read.Reading.values;
import static warpbridge.job.read.Reading.write;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import warpbridge.job.read.table.Table;
import warpbridge.job.text.Lines;
import warpbridge.job.text.TextFiles;

/** Tables as people and spreadsheets save them. */
class SavedFormsTest {
    static final String CLEAN = "mu,caf\u00e9\n-1.5,2.25\n0.125,-3e2\n";

    private static final String MODEL = "mu caf\u00e9";
    private static final double[][][] EXPECTED = {{{-1.5, 2.25}, {0.125, -300}}};

    @TempDir
    Path folder;

    static Stream<String> forms() {
        return Stream.of(
                CLEAN,
                "\uFEFF" + CLEAN,
                CLEAN.replace("\n", "\r\n"),
                CLEAN.replace('\n', '\r'),
                CLEAN.strip(),
                CLEAN.replace(',', '\t'),
                CLEAN.replace(",", " ,  "),
                CLEAN.replace(",", "   "),
                CLEAN.replace(',', '|'),
                CLEAN.replace(',', ';'),
                CLEAN.replace(',', ';').replace('.', ','),
                "sep=;\n" + CLEAN.replace(',', ';'),
                CLEAN.replaceAll("([^,\n]+)", "\"$1\""),
                CLEAN.replaceAll("([^,\n]+)", "\"$1\"").replace('.', ','),
                CLEAN.replace("\n", ",\n"),
                CLEAN.replace("\n", "\n\n , \n"),
                CLEAN.replace('-', '\u2212'),
                CLEAN.toUpperCase(Locale.ROOT),
                CLEAN.replace("\u00e9", "e\u0301"),
                "```csv\n" + CLEAN + "```\n",
                "Draws of mu, from 2026\nExported,12\n\n" + CLEAN,
                "# " + CLEAN.replace(',', ' '),
                "\"\",\"mu\",\"caf\u00e9\"\n\"1\",-1.5,2.25\n\"2\",0.125,-300\n",
                "\"mu\" \"caf\u00e9\"\n\"1\" -1.5 2.25\n\"2\" 0.125 -300\n",
                "mu,caf\u00e9,\n1,-1.5,2.25\n2,0.125,-300\n",
                "caf\u00e9,mu,\n2.25,-1.5,1\n-300,0.125,2\n",
                "note,mu,long note,caf\u00e9\n\"a, \"\"b\"\"\",-1.5,\"one, two, three, four\",2.25\n5\" wide,0.125,,-300\n");
    }

    @ParameterizedTest
    @MethodSource("forms")
    void everyFormGivesTheSameDraws(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        assertArrayEquals(EXPECTED, values(open(MODEL, write(folder, "a.csv", bytes))));
        assertArrayEquals(EXPECTED, values(open(ReadOptions.defaults().withSplitBytes(1), MODEL, folder)));
        assertArrayEquals(EXPECTED, values(open(MODEL, write(folder, "a.csv", gzip(bytes)))));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "UTF-16",
                "x-UTF-16LE-BOM",
                "UTF-16LE",
                "UTF-16BE",
                "X-UTF-32LE-BOM",
                "windows-1252",
                "x-MacRoman"
            })
    void everyEncodingGivesTheSameText(String encoding) {
        Path file = write(folder, "a.csv", CLEAN.replace("\n", "\r\n").getBytes(Charset.forName(encoding)));
        assertArrayEquals(EXPECTED, values(open(MODEL, file)));
        assertEquals(
                CLEAN.replace("\u00e9", encoding.contains("Mac") ? "\u017d" : "\u00e9"),
                TextFiles.read(file.toString(), null));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "a,b/1.5,2.5/,3.5/|line 3: the cell for a is empty",
                "a,b/1.5,2.5/NA,3.5/|line 3: the cell for a holds \"NA\"",
                "a,b/1.5,2.5/#NUM!,3.5/|line 3: the cell for a holds \"#NUM!\"",
                "a,b/1.5,2.5/1.5f,3.5/|line 3: the cell for a holds \"1.5f\"",
                "a,b/1.5,2.5/1,inf/|line 3: b is Infinity",
                "a,b/1.5,2.5/a,b/|line 3: the header comes again",
                "a,b,c/1.5,2.5,1/3.5,4.|line 3: the row has 2 cells where 3 are expected; the file seems to be cut short",
                "a,b/1,5,2/2,5,3/|line 2: the row has 3 cells where 2 are expected",
                "a;b/1,5;2,5/1.234;2,5/|line 2: the cell for a holds \"1,5\", but the file's decimal mark is",
                "a,b,c/1.5,2.5,\"x/y\"/|line 2: a quote is not closed",
                "0.5,0.7/a,b/1.5,2.5/|line 1: a row of numbers stands above the header",
                "id,a,b,/1,0.5,1.5,2.5/|line 1: the last column has no name",
                "1.5,2.5/|the table has no header",
                "x,y/1.5,2.5/|no column for a, b; the columns are x, y",
                "a,b/|no rows",
                ",a,b/0,1.5,2.5/Total,1.5,2.5/|line 3: the row \"Total\" is a summary",
                "a,b,weight/1.5,2.5,1/1.5,2.5,-1/|line 3: the weight is -1.0",
                "a,b,weight/1.5,2.5,0/|no draw has a positive weight",
                "a,b,step/1.5,2.5,0.1/|line 2: the draw number is 0.1"
            })
    void aFaultNamesItsLineAndCause(String text, String message) {
        Path file = write(folder, "a.csv", text.replace('/', '\n'));
        assertRefused(() -> values(open("a b", file)), file.toString(), message);
        assertRefused(() -> values(open(ReadOptions.defaults().withSplitBytes(3), "a b", file)), message);
    }

    @Test
    void inputPastTheLimitsIsRefused() {
        Path line = write(
                folder,
                "line.gz",
                gzip(("a,b\n1.5,2.5\n" + "1".repeat(Lines.MAX_BYTES + 9)).getBytes(StandardCharsets.UTF_8)));
        assertRefused(() -> open("a b", line), "line 3", "limit of 16 MB");
        Path wide = write(folder, "wide.csv", "a,b" + ",".repeat(Table.MAX_COLUMNS) + "\n1.5,2.5\n");
        assertRefused(() -> open("a b", wide), "limit of 500000");
    }

    @Test
    void tenOfTwentyThousandColumnsAreRead() {
        StringBuilder text = new StringBuilder();
        for (int row = -1; row < 5; row++) {
            for (int column = 0; column < 20_000; column++) {
                String name = column % 2000 == 7 ? "x." + (column / 2000 + 1) : "other." + column;
                text.append(column == 0 ? "" : ",").append(row < 0 ? name : column + "." + row);
            }
            text.append('\n');
        }
        FileDraws draws = open("x:10", write(folder, "wide.csv", text.toString()));
        assertEquals(19_990, draws.ignored().size());
        assertArrayEquals(
                IntStream.range(0, 10)
                        .mapToDouble(i -> Double.parseDouble(2000 * i + 7 + ".4"))
                        .toArray(),
                values(draws)[0][4]);
    }
}
