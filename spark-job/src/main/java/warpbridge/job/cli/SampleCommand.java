package warpbridge.job.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import warpbridge.internal.json.Json;
import warpbridge.internal.target.Target;
import warpbridge.internal.wanglandau.SamplerOutput;
import warpbridge.internal.wanglandau.WangLandauSampler;
import warpbridge.run.InputException;
import warpbridge.run.SampleSettings;
import warpbridge.run.Settings;

@Command(
        name = "sample",
        description =
                "Estimate log c from a model alone, by Generalized Wang-Landau and Warp-U. Also writes draws.csv.",
        footer = {
            "  warpbridge sample --model examples/galaxies/Galaxies.java \\",
            "      --data examples/galaxies/data.json --out out/galaxies"
        })
final class SampleCommand extends ResultCommand {
    private static final int MOST_BINS = 10_000;

    @Mixin
    private ModelOptions model;

    @Option(
            names = "--walkers",
            paramLabel = "N",
            description = "Independent walkers, which run in parallel (default ${DEFAULT-VALUE}).")
    private int walkers = SampleSettings.defaults().walkers();

    @Option(names = "--stages", paramLabel = "N", description = "Wang-Landau stages (default ${DEFAULT-VALUE}).")
    private int stages = SampleSettings.defaults().stages();

    @Option(
            names = "--steps",
            paramLabel = "N",
            description = "Steps of each walker in the first stage (default ${DEFAULT-VALUE}).")
    private int steps = SampleSettings.defaults().steps();

    @Option(
            names = "--region",
            paramLabel = "LO:HI[,...]",
            description =
                    "A box in free coordinates, as one pair for all or one for each. The result is the integral over it.")
    private String region;

    @Option(
            names = "--energy-bins",
            paramLabel = "LO:HI:COUNT",
            description = "Equal bins of minus log q. By default they span the energies of the modes found.")
    private String bins;

    @Mixin
    private SettingsOptions options;

    @Override
    Estimate prepare(Session session) {
        Settings settings = options.settings(session.hadoop());
        SampleSettings sampling = new SampleSettings(walkers, stages, steps, region(), edges());
        session.record().settings(options.describe(settings));
        session.record().settings(Json.fields(sampling));
        Target target = model.load(session, List.of()).target();
        return (context, folder) -> {
            SamplerOutput sampled = WangLandauSampler.run(target, settings, sampling, context);
            folder.add("draws.csv", out -> write(sampled, out));
            return sampled.result();
        };
    }

    private List<Double> region() {
        return region == null
                ? List.of()
                : Arrays.stream(region.split(",", -1))
                        .flatMap(pair -> numbers("--region", pair, "LO:HI").stream())
                        .toList();
    }

    private List<Double> edges() {
        if (bins == null) {
            return List.of();
        }
        List<Double> given = numbers("--energy-bins", bins, "LO:HI:COUNT");
        int count = given.get(2).intValue();
        if (count != given.get(2) || count < 1 || count > MOST_BINS) {
            throw new InputException(
                    "--energy-bins",
                    "the count is " + given.get(2),
                    "Give a whole number from 1 to " + MOST_BINS + ".");
        }
        return IntStream.rangeClosed(0, count)
                .mapToObj(i -> given.get(0) + (given.get(1) - given.get(0)) * i / count)
                .toList();
    }

    private static List<Double> numbers(String option, String text, String form) {
        String[] words = text.split(":", -1);
        try {
            if (words.length == form.split(":").length) {
                return Arrays.stream(words).map(Double::valueOf).toList();
            }
        } catch (NumberFormatException e) {
            // Reported below.
        }
        throw new InputException(option, "'" + text + "' cannot be read", "Write it as " + form + ".");
    }

    /** With every digit, so that {@code estimate} reads back the same draws. */
    private static void write(SamplerOutput sampled, OutputStream out) throws IOException {
        StringBuilder line = new StringBuilder("chain,draw,weight");
        sampled.columns().forEach(name -> line.append(name.contains(",") ? ",\"" + name + "\"" : "," + name));
        out.write(line.append('\n').toString().getBytes(StandardCharsets.UTF_8));
        for (int chain = 0; chain < sampled.chains().length; chain++) {
            for (int draw = 0; draw < sampled.weights()[chain].length; draw++) {
                line.setLength(0);
                line.append(chain + 1).append(',').append(draw + 1).append(',').append(sampled.weights()[chain][draw]);
                for (double[] column : sampled.chains()[chain]) {
                    line.append(',').append(column[draw]);
                }
                out.write(line.append('\n').toString().getBytes(StandardCharsets.UTF_8));
            }
        }
    }
}
