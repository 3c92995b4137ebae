package warpbridge.internal.bridge;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LogRatioHistogramTest {
    @Test
    void anyMergeOfAnySplitGivesTheSumsOfTheValuesThemselves() throws IOException {
        Random random = new Random(1);
        for (int round = 0; round < 60; round++) {
            double spread = Math.exp(random.nextDouble(-8, 3));
            double shift = random.nextGaussian();
            DoubleUnaryOperator logistic = l -> 1 / (1 + Math.exp(l - shift));
            BatchedLogRatios[] parts = Stream.generate(() -> new BatchedLogRatios(1, 1))
                    .limit(1 + random.nextInt(5))
                    .toArray(BatchedLogRatios[]::new);
            int count = 1 + random.nextInt(round % 2 == 0 ? 300 : 5000);
            double exact = 0;
            for (int i = 0; i < count; i++) {
                double value = random.nextInt(50) == 0 ? Double.NEGATIVE_INFINITY : spread * random.nextGaussian();
                double weight = random.nextDouble();
                exact += weight * logistic.applyAsDouble(value);
                parts[random.nextInt(parts.length)].cell(0, 0).add(value, weight);
            }
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            Arrays.stream(parts).reduce(BatchedLogRatios::merge).orElseThrow().write(new DataOutputStream(bytes));
            BatchedLogRatios merged =
                    BatchedLogRatios.read(new DataInputStream(new ByteArrayInputStream(bytes.toByteArray())));
            assertEquals(count, merged.count());
            assertEquals(exact, merged.cell(0, 0).nodes().sum(logistic), 1e-10 * count);
        }
    }
}
