package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static warpbridge.job.read.Reading.assertRefused;
import static warpbridge.job.read.Reading.open;
import static warpbridge.job.read.Reading.values;
import static warpbridge.job.read.Reading.write;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CodaTest {
    static final String INDEX = "b[2] 1 2\ndeviance 3 3\nb[1] 4 5\n";
    static final String CHAIN = "10  0.5\n20  1.5\n20 99\n10  2.5\n20  3.5\n";

    @TempDir
    Path folder;

    @Test
    void eachChainFindsItsIndex() {
        write(folder, "CODAindex.txt", INDEX);
        write(folder, "otherindex.txt", "b[1] 1 2\nb[2] 4 5\n");
        Path first = write(folder, "CODAchain1.txt", CHAIN);
        double[][] expected = {{2.5, 0.5}, {3.5, 1.5}};
        assertArrayEquals(new double[][][] {expected}, values(open("b:2", first)));
        write(folder, "otherchain1.txt", CHAIN.replace("\n", "\r\n"));
        assertArrayEquals(new double[][][] {expected, {{0.5, 2.5}, {1.5, 3.5}}}, values(open("b:2", folder)));
    }

    @Test
    void aChainGivenTwiceIsKeptWithAWarning() {
        write(folder, "jags.ind", INDEX);
        Path chain = write(folder, "jags.out", CHAIN);
        FileDraws draws = open("b:2", chain, chain);
        assertEquals(2, draws.layout().chains());
        assertEquals("repeated-file", draws.warnings().get(0).code());
    }

    @Test
    void aChainMustMatchItsIndex() {
        Path chain = write(folder, "CODAchain1.txt", CHAIN);
        assertRefused(() -> open("b:2", chain), "no CODA index");
        write(folder, "CODAindex.txt", INDEX);
        assertRefused(() -> open("b:2 deviance", chain), "deviance has 1 values");
        write(folder, "CODAchain1.txt", CHAIN.substring(0, CHAIN.lastIndexOf("20")));
        assertRefused(() -> open("b:2", chain), "line 4", "cut short");
        write(folder, "CODAchain1.txt", CHAIN + "30 1\n");
        assertRefused(() -> open("b:2", chain), "line 6", "goes on");
        write(folder, "CODAchain1.txt", CHAIN.replace("10  2.5", "11  2.5"));
        assertRefused(() -> values(open("b:2", chain)), "line 4", "out of step");
    }
}
