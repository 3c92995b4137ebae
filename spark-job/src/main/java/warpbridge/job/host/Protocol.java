package warpbridge.job.host;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.target.Density;
import warpbridge.internal.target.Evaluations;
import warpbridge.internal.target.Fault;
import warpbridge.internal.target.declare.Space;
import warpbridge.internal.verdict.WarningCode;
import warpbridge.model.Data;
import warpbridge.run.InputException;
import warpbridge.run.Warning;

/**
 * What the job says to a model in Python or R, in the encoding of {@link Message}. A {@link Worker} carries it over pipes or a socket, and
 * an {@link RSession} in files.
 *
 * <pre>
 * to the model                           from the model
 * a {@link Script}'s greeting, if it has one
 * changes to the data                    READY declarations flags named syntax unread doubt cuts
 * the parameters' shapes, once
 * kind count width width' rows           any number of BUSY, then VALUES, count rows of width', and faults
 *                                        or at either step: REFUSAL line cause remedy
 * </pre>
 *
 * The flags are those of {@link Ready}, from 1 up by powers of two. {@code named} declares the user's own parameters if they
 * are not the declared ones. {@code syntax} shows how to give NAME a prior, and {@code unread} says why there is no
 * prior to ask for, if there should be. {@code doubt} names a constant that may not be meant.
 * {@code cuts} is a count, then the name and the cause of each prior that no constant would normalise.
 *
 * {@code faults} is a count, then the point, line, cause and remedy of each. A value is NaN at a fault, and minus infinity
 * where the model rejects the point.
 */
final class Protocol {
    private static final int BUSY = 0;
    private static final int REFUSAL = 3;

    private final InputStream in;
    private final String place;

    /** What a request asks for at each point. */
    enum Kind {
        DENSITY,
        /** The log density, followed by its gradient. */
        GRADIENT,
        PRIOR,
        TO_NAMED,
        FROM_NAMED
    }

    /**
     * @param points {@code [element][point]}
     * @param width of the answer at each point
     */
    record Request(Kind kind, double[][] points, int width) {
        byte[] bytes() {
            int count = points[0].length;
            ByteBuffer bytes = Message.buffer(4 * Integer.BYTES + count * points.length * Double.BYTES)
                    .putInt(kind.ordinal())
                    .putInt(count)
                    .putInt(points.length)
                    .putInt(width);
            for (int i = 0; i < count; i++) {
                for (double[] element : points) {
                    bytes.putDouble(element[i]);
                }
            }
            return bytes.array();
        }
    }

    /**
     * What a model says of itself.
     *
     * @param asSampled whether the sampler had the same bounds
     * @param needsOrder whether it asks for the order of the draws' columns: see {@link RScript}
     * @param needsValues whether it asks for their first values
     */
    record Ready(
            String declarations,
            boolean asSampled,
            boolean hasGradient,
            boolean hasPrior,
            boolean needsOrder,
            boolean needsValues,
            boolean priorIsNormalised,
            List<Variable> named,
            String priorSyntax,
            List<Warning> warnings)
            implements Serializable {}

    /** Reads the answers of the model that messages call {@code place}. */
    Protocol(InputStream in, String place) {
        this.in = in;
        this.place = place;
    }

    /** @param busy hears each sign of life before the answer */
    Ready ready(Runnable busy) throws IOException {
        await(busy);
        String declarations = text();
        BitSet flags = BitSet.valueOf(new long[] {integer()});
        String named = text();
        String syntax = text();
        String unread = text();
        List<Warning> warnings = new ArrayList<>(
                unread.isEmpty()
                        ? List.of()
                        : List.of(WarningCode.PRIOR_NOT_CHECKED.finding(unread).warning()));
        String doubt = text();
        if (!doubt.isEmpty()) {
            warnings.add(WarningCode.PSEUDO_DATA.finding(doubt).warning());
        }
        for (int left = integer(); left > 0; left--) {
            warnings.add(WarningCode.UNNORMALISED_PRIOR.finding(text(), text()).warning());
        }
        return new Ready(
                declarations,
                flags.get(0),
                flags.get(1),
                flags.get(2),
                flags.get(3),
                flags.get(4),
                flags.get(5),
                named.isEmpty()
                        ? List.of()
                        : Space.of(named, Data.empty(), place).variables(),
                syntax.isEmpty() ? Density.BY_HAND : syntax,
                warnings);
    }

    /** The first number of each point's row is its {@code logDensity}, and the rest are its {@code gradient}. */
    Evaluations answer(Request request, Runnable busy) throws IOException {
        await(busy);
        int count = request.points[0].length;
        Evaluations found = Evaluations.zeros(count, request.width - 1);
        ByteBuffer values = read(count * request.width * Double.BYTES);
        for (int i = 0; i < count; i++) {
            found.logDensity()[i] = values.getDouble();
            for (double[] row : found.gradient()) {
                row[i] = values.getDouble();
            }
        }
        for (int left = integer(); left > 0; left--) {
            found.faults().put(integer(), fault());
        }
        return found;
    }

    private void await(Runnable busy) throws IOException {
        int tag = integer();
        for (; tag == BUSY; tag = integer()) {
            busy.run();
        }
        if (tag == REFUSAL) {
            Fault fault = fault();
            throw new InputException(fault.place(), fault.cause(), fault.remedy());
        }
    }

    private Fault fault() throws IOException {
        int line = integer();
        return new Fault(place + (line > 0 ? ", line " + line : ""), text(), text());
    }

    private int integer() throws IOException {
        return read(Integer.BYTES).getInt();
    }

    String text() throws IOException {
        return new String(read(integer()).array(), StandardCharsets.UTF_8);
    }

    ByteBuffer read(int length) throws IOException {
        ByteBuffer bytes = Message.buffer(length);
        if (in.readNBytes(bytes.array(), 0, length) < length) {
            throw new EOFException();
        }
        return bytes;
    }
}
