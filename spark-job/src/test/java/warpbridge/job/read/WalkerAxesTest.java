package warpbridge.job.read;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static warpbridge.job.read.Reading.open;
import static warpbridge.job.read.Reading.write;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import warpbridge.internal.draws.Layout;

/** In an array without names, the draws run along the axis where neighbours are alike, even if it is the shorter. */
class WalkerAxesTest {
    private static final int STEPS = 90;
    private static final int WALKERS = 100;

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"true, ENSEMBLE", "false, CHAINS"})
    void ninetyStepsOfAHundredWalkersAreAHundredChains(boolean stepsFirst, Layout.Order order) {
        String shape = stepsFirst ? STEPS + ", " + WALKERS : WALKERS + ", " + STEPS;
        String header = "%-117s\n".formatted("{'descr': '<f8', 'fortran_order': False, 'shape': (" + shape + ", 1), }");
        ByteBuffer file = ByteBuffer.allocate(128 + 8 * STEPS * WALKERS).order(ByteOrder.LITTLE_ENDIAN);
        file.put("\u0093NUMPY\1\0".getBytes(StandardCharsets.ISO_8859_1)).putShort((short) header.length());
        file.put(header.getBytes(StandardCharsets.US_ASCII));
        Random random = new Random(1);
        for (int walker = 0; walker < WALKERS; walker++) {
            double x = random.nextGaussian();
            for (int step = 0; step < STEPS; step++) {
                x = 0.6 * x + 0.8 * random.nextGaussian();
                file.putDouble(128 + 8 * (stepsFirst ? step * WALKERS + walker : walker * STEPS + step), x);
            }
        }
        FileDraws draws = open("x", write(folder, "chain.npy", file.array()));
        assertEquals(WALKERS, draws.layout().chains());
        assertEquals(order, draws.layout().order());
        assertEquals(List.of(), draws.warnings());
    }
}
