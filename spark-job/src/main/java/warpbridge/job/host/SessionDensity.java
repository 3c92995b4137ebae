package warpbridge.job.host;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import warpbridge.internal.diagnose.PriorWarnings;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.json.Json;
import warpbridge.internal.target.Density;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.declare.Space;
import warpbridge.job.stan.StanPriors;
import warpbridge.job.stan.StanProgram;
import warpbridge.job.storage.Fingerprint;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.TextFiles;
import warpbridge.model.Data;
import warpbridge.run.InputException;
import warpbridge.run.Warning;

/**
 * Log q from the R session that started this job, where closures, data and compiled models are as the user left them.
 * The R package describes the model in a {@code .session} file, and the two then take turns:
 *
 * <pre>
 * the job                                            the session
 * writes shapes.json, once
 * writes the file points, and prints
 * "warpbridge-evaluate COUNT MODE"                   writes the file values, and answers "ok" on standard input,
 *                                                    or answers "fault POINT CAUSE"
 * </pre>
 *
 * The files lie beside the description. Their doubles and the modes are as for a {@link Worker}.
 */
record SessionDensity(String place, String folder, int size, boolean hasGradient, List<Warning> warnings)
        implements Density {
    /** Null on an executor of a cluster, which has no session to ask. Guarded by the class. */
    private static BufferedReader answers;

    /**
     * @param digest tells this model from others, as the session's functions cannot be seen from here
     * @param priors the fields of each {@link Prior} that the session knows not to integrate to 1
     * @param program the Stan program behind the density, without comments, whose priors are to be checked; or empty
     * @param programShapes the shape of each of that program's parameters
     */
    public record Description(
            String name,
            String parameters,
            boolean asSampled,
            boolean hasGradient,
            String digest,
            List<?> priors,
            String program,
            Map<String, ?> programShapes) {}

    /** @param logMass the log of its integral, as text: "Infinity" if it is improper, and "NaN" if it is not known */
    public record Prior(String parameter, String cause, String logMass) {}

    static synchronized LoadedModel load(InputFile file, Data data) {
        String text = TextFiles.read(file);
        Description model = Json.record(Json.read(text, file.name()), Description.class);
        Space space = Space.of(model.parameters(), data, model.name());
        Path folder = Path.of(file.location().substring("file://".length())).getParent();
        Map<String, Object> shapes = new LinkedHashMap<>();
        space.variables().forEach(variable -> shapes.put(variable.name(), variable.shape()));
        try {
            Files.writeString(folder.resolve("shapes.json"), Json.write(shapes));
        } catch (IOException e) {
            throw Cache.unwritable(e);
        }
        List<Warning> warnings = priorWarnings(model, data);
        answers = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        Density density =
                new SessionDensity(model.name(), folder.toString(), space.size(), model.hasGradient(), warnings);
        return new LoadedModel(
                new ModelTarget(space, density, model.name(), model.asSampled()),
                new Fingerprint().add(text).hex());
    }

    private static List<Warning> priorWarnings(Description model, Data data) {
        List<Variable> variables = new ArrayList<>();
        model.programShapes()
                .forEach((name, shape) -> variables.add(new Variable(
                        name,
                        ((List<?>) shape)
                                .stream()
                                        .map(size -> ((Number) size).intValue())
                                        .toList())));
        List<Warning> warnings =
                new ArrayList<>(StanPriors.warnings(new StanProgram(model.name(), model.program()), data, variables));
        for (Object fields : model.priors()) {
            Prior prior = Json.record(fields, Prior.class);
            warnings.add(PriorWarnings.of(prior.parameter(), prior.cause(), Double.parseDouble(prior.logMass())));
        }
        return warnings;
    }

    @Override
    public double[] at(double[] rows, int count, boolean lenient) {
        return ask(rows, count, lenient ? Worker.Mode.LENIENT : Worker.Mode.STRICT);
    }

    @Override
    public double[] withGradient(double[] rows, int count) {
        return ask(rows, count, Worker.Mode.GRADIENT);
    }

    private double[] ask(double[] rows, int count, Worker.Mode mode) {
        ByteBuffer points = Message.buffer(count * size * Double.BYTES);
        points.asDoubleBuffer().put(rows, 0, count * size);
        double[] values = new double[mode == Worker.Mode.GRADIENT ? count * (size + 1) : count];
        synchronized (SessionDensity.class) {
            if (answers == null) {
                throw new InputException(
                        place, "a cluster cannot call into an R session", "Give the model as an .R or .stan file.");
            }
            try {
                Files.write(Path.of(folder, "points"), points.array());
                System.out.println("warpbridge-evaluate " + count + " " + mode.ordinal());
                System.out.flush();
                String answer = answers.readLine();
                if (answer == null) {
                    throw new InputException(place, "the R session has gone", "Call warpbridge::estimate() again.");
                } else if (!answer.equals("ok")) {
                    String[] parts = answer.split(" ", 3);
                    throw mode == Worker.Mode.GRADIENT
                            ? new InputException(place, parts[2], "Correct the model.")
                            : new Fault(place, parts[2], Integer.parseInt(parts[1]));
                }
                ByteBuffer.wrap(Files.readAllBytes(Path.of(folder, "values")))
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .asDoubleBuffer()
                        .get(values);
            } catch (IOException e) {
                throw Cache.unwritable(e);
            }
        }
        return values;
    }
}
