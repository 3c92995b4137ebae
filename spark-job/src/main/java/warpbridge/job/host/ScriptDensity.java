package warpbridge.job.host;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import warpbridge.internal.target.Density;
import warpbridge.internal.target.declare.Space;
import warpbridge.model.Data;
import warpbridge.run.InputException;
import warpbridge.run.Warning;

/**
 * Log q from a script's workers.
 *
 * @param layout tells a worker each parameter's shape
 */
record ScriptDensity(Script script, byte[] layout, int size, boolean hasGradient, List<Warning> warnings)
        implements Density {
    static ScriptDensity of(Script script, Space space, Worker.Ready ready) {
        Map<String, Object> shapes = new LinkedHashMap<>();
        space.variables().forEach(variable -> shapes.put(variable.name(), variable.shape()));
        return new ScriptDensity(
                script,
                new Message().data(Data.of(shapes, "")).bytes(),
                space.size(),
                ready.hasGradient(),
                ready.warnings());
    }

    @Override
    public double[] at(double[] rows, int count, boolean lenient) {
        return Workers.call(
                script,
                worker ->
                        worker.evaluate(layout, rows, count, size, lenient ? Worker.Mode.LENIENT : Worker.Mode.STRICT));
    }

    @Override
    public double[] withGradient(double[] rows, int count) {
        try {
            return Workers.call(script, worker -> worker.evaluate(layout, rows, count, size, Worker.Mode.GRADIENT));
        } catch (Fault e) {
            // An error at a point gives NaN, so this is a result of the wrong form.
            throw new InputException(script.place(), e.getMessage(), e.remedy());
        }
    }
}
