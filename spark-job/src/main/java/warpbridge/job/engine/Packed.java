package warpbridge.job.engine;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import warpbridge.run.InputException;

/**
 * A value on its way between the driver and an executor. Spark sees only bytes, so a job runs the same whether the
 * cluster is set to Java's serialiser or to Kryo, which cannot carry records or lambdas.
 */
final class Packed<T> implements Serializable {
    private final byte[] bytes;
    private final boolean deflated;
    private transient T value;

    Packed(T value) {
        this(value, false);
    }

    /** @param deflated for lists of files, whose paths and column names repeat, and which the driver holds for a job */
    Packed(T value, boolean deflated) {
        this.deflated = deflated;
        ByteArrayOutputStream buffer = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(
                deflated ? new BufferedOutputStream(new DeflaterOutputStream(buffer)) : buffer)) {
            out.writeObject(value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        this.bytes = buffer.toByteArray();
    }

    /** Unpacks once, so the tasks of an executor share one copy of a broadcast value. */
    synchronized T get() {
        if (value == null) {
            value = copy();
        }
        return value;
    }

    @SuppressWarnings("unchecked")
    T copy() {
        InputStream stored = new ByteArrayInputStream(bytes);
        try (ObjectInputStream in =
                new TaskObjects(deflated ? new BufferedInputStream(new InflaterInputStream(stored)) : stored)) {
            return (T) in.readObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (ClassNotFoundException e) {
            throw new InputException(
                    e.getMessage(), "the class did not reach the executors", "Name its jar with --jars.");
        }
    }

    /** Finds classes as a task does, which includes those of --jars and of spark-shell. */
    private static final class TaskObjects extends ObjectInputStream {
        TaskObjects(InputStream in) throws IOException {
            super(in);
        }

        @Override
        protected Class<?> resolveClass(ObjectStreamClass type) throws IOException, ClassNotFoundException {
            try {
                return Class.forName(
                        type.getName(), false, Thread.currentThread().getContextClassLoader());
            } catch (ClassNotFoundException e) {
                return super.resolveClass(type);
            }
        }
    }
}
