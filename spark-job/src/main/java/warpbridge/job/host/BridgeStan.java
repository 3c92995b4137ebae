package warpbridge.job.host;

import com.sun.jna.Callback;
import com.sun.jna.CallbackReference;
import com.sun.jna.Function;
import com.sun.jna.Library;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import warpbridge.internal.target.ProcessCache;
import warpbridge.job.storage.Fingerprint;
import warpbridge.model.Data;
import warpbridge.run.InputException;

/** A compiled Stan model with its data, through the C interface of {@code bridgestan.h}, version 2. */
final class BridgeStan {
    /** A C bool is one byte. */
    private static final Byte NO = 0;

    private static final Byte YES = 1;
    /** RTLD_NOW and RTLD_LOCAL: every model exports the same names. */
    private static final int OPEN_FLAGS = Platform.isMac() ? 6 : 2;
    /** A library cannot safely be unloaded, so these stay until the process ends. */
    private static final Map<String, Loaded> LIBRARIES = new ConcurrentHashMap<>();

    private static final ProcessCache<BridgeStan> MODELS = new ProcessCache<>();

    /** Frees a model, with its data, once no thread can be using it. */
    private static final Cleaner CLEANER = Cleaner.create();

    private static final Print SILENCE = (text, length) -> {};

    /** What library.cpp returns for an exception that is not a domain error. */
    private static final int MISTAKE_CODE = -2;

    private final String place;
    private final NativeLibrary library;
    private final Pointer model;
    private final Function logDensity;
    /** Null if the library has none. */
    private final Function gradient;
    /** Null if the library was built with STAN_THREADS. */
    private final Lock lock;

    private final Cleaner.Cleanable destruction;
    private final int size;
    private final int dimension;

    /**
     * The library's bytes and the model's data, which travel to executors.
     *
     * @param path where the library was built, if it may need files from there
     * @param key a digest of the library and the data
     */
    record Source(String place, String path, byte[] bytes, String fingerprint, String json, String key, int seed)
            implements Serializable {
        static Source of(String place, String path, byte[] bytes, Data data) {
            String fingerprint = new Fingerprint().add(bytes).hex();
            String json = data.names().isEmpty() ? "" : data.toJson();
            String key = new Fingerprint().add(fingerprint).add(json).add(place).hex();
            return new Source(place, path, bytes, fingerprint, json, key, 1);
        }

        Source withSeed(int other) {
            return new Source(place, path, bytes, fingerprint, json, key, other);
        }

        Source withData(Data changes) {
            String changed = (json.isEmpty() ? changes : Data.fromJson(json).with(changes)).toJson();
            return new Source(
                    place,
                    path,
                    bytes,
                    fingerprint,
                    changed,
                    key + new Fingerprint().add(changed).hex(),
                    seed);
        }

        BridgeStan open() {
            return MODELS.get(key + " " + seed, () -> new BridgeStan(this));
        }

        /** Lets go of this process's models of it, with those for other data. */
        void release() {
            MODELS.forget(key);
        }
    }

    /** Stan threw an exception. */
    static final class Rejection extends Exception {
        /** Stan's words for what is not a domain error. BridgeStan does not give an exception's type. */
        private static final Pattern MISTAKE =
                Pattern.compile("out of range|must match in size|has (size|dimension) =|bad_alloc|unknown exception");

        private final boolean declaredMistake;

        Rejection(String message) {
            this(message, false);
        }

        private Rejection(String message, boolean declaredMistake) {
            super(message, null, false, false);
            this.declaredMistake = declaredMistake;
        }

        /** Whether the program is at fault, and did not merely reject the point. */
        boolean isMistake() {
            return declaredMistake || MISTAKE.matcher(getMessage()).find();
        }
    }

    /** JNA finds the method by reflection, so the interface is public. */
    public interface Print extends Callback {
        void invoke(Pointer text, long length);
    }

    private record Loaded(NativeLibrary library, Lock lock) {}

    /** A model of the caller's own, to be destroyed. {@link Source#open} gives a shared one. */
    BridgeStan(Source source) {
        Loaded loaded = LIBRARIES.computeIfAbsent(source.fingerprint(), unused -> load(source));
        place = source.place();
        library = loaded.library();
        Pointer[] error = new Pointer[1];
        loaded.lock().lock();
        try {
            logDensity = library.getFunction("bs_log_density");
            gradient = optional("bs_log_density_gradient");
            model = library.getFunction("bs_model_construct")
                    .invokePointer(new Object[] {source.json(), source.seed(), error});
            if (model == null) {
                throw new InputException(
                        source.place(),
                        "Stan does not accept the data (" + rejection(error, 0).getMessage() + ")",
                        "Give the data that the model was sampled with, with --data.");
            }
            destruction = CLEANER.register(this, destructor(optional("bs_model_destruct"), model));
            lock = info().contains("STAN_THREADS=true") ? null : loaded.lock();
            size = library.getFunction("bs_param_num").invokeInt(new Object[] {model, NO, NO});
            dimension = library.getFunction("bs_param_unc_num").invokeInt(new Object[] {model});
        } catch (UnsatisfiedLinkError e) {
            throw new InputException(
                    source.place(),
                    "this is not a BridgeStan library (" + firstLines(e) + ")",
                    "Compile the model with BridgeStan 2.");
        } finally {
            loaded.lock().unlock();
        }
    }

    /** How the library was built, with Stan's version. */
    String info() {
        return text("bs_model_info", model);
    }

    int dimension() {
        return dimension;
    }

    boolean hasGradient() {
        return gradient != null;
    }

    void destroy() {
        destruction.clean();
    }

    private static Runnable destructor(Function destruct, Pointer model) {
        return destruct == null ? () -> {} : () -> destruct.invokeVoid(new Object[] {model});
    }

    /** The parameters' elements, as Stan's CSV names them. */
    List<String> names() {
        return split(text("bs_param_names", model, NO, NO));
    }

    List<String> unconstrainedNames() {
        return split(text("bs_param_unc_names", model));
    }

    double[] constrain(double[] unconstrained) throws Rejection {
        double[] values = new double[size];
        call(library.getFunction("bs_param_constrain"), model, NO, NO, unconstrained, values, null, new Pointer[1]);
        return values;
    }

    double[] unconstrain(double[] values) throws Rejection {
        double[] unconstrained = new double[dimension];
        call(library.getFunction("bs_param_unconstrain"), model, values, unconstrained, new Pointer[1]);
        return unconstrained;
    }

    /** With propto false, which keeps the constants of {@code ~} statements. */
    double logDensity(double[] unconstrained, boolean jacobian) throws Rejection {
        double[] value = new double[1];
        call(logDensity, model, NO, jacobian ? YES : NO, unconstrained, value, new Pointer[1]);
        return value[0];
    }

    /** As {@link #logDensity} with the Jacobian, whose derivatives it writes into {@code slopes}. */
    double logDensityAndGradient(double[] unconstrained, double[] slopes) throws Rejection {
        double[] value = new double[1];
        call(gradient, model, NO, YES, unconstrained, value, slopes, new Pointer[1]);
        return value[0];
    }

    private Function optional(String name) {
        try {
            return library.getFunction(name);
        } catch (UnsatisfiedLinkError e) {
            return null;
        }
    }

    /** The last argument receives the error message. */
    private void call(Function function, Object... arguments) throws Rejection {
        if (lock != null) {
            lock.lock();
        }
        try {
            int code = function.invokeInt(arguments);
            if (code != 0) {
                throw rejection((Pointer[]) arguments[arguments.length - 1], code);
            }
        } finally {
            Reference.reachabilityFence(this);
            if (lock != null) {
                lock.unlock();
            }
        }
    }

    private Rejection rejection(Pointer[] error, int code) {
        if (error[0] == null) {
            return new Rejection("no reason given");
        }
        String message = error[0].getString(0, "UTF-8");
        library.getFunction("bs_free_error_msg").invokeVoid(new Object[] {error[0]});
        return new Rejection(
                message.replaceFirst("^(.*? failed with exception: )?(Exception: )*", "")
                        .replace("'" + StanCompiler.FILE_NAME + "'", "'" + place + "'")
                        .strip()
                        .replaceAll("\\s+", " "),
                code == MISTAKE_CODE);
    }

    private String text(String function, Object... arguments) {
        return library.getFunction(function).invokeString(arguments, false);
    }

    private static List<String> split(String names) {
        return names.isEmpty() ? List.of() : List.of(names.split(","));
    }

    private static Loaded load(Source source) {
        NativeLibrary library;
        try {
            Path copy = Cache.temporary().write(source.fingerprint() + ".so", source.bytes());
            try {
                library = open(copy.toString());
            } catch (UnsatisfiedLinkError e) {
                // The library may find its own dependencies relative to where it was built.
                if (!isOriginalHere(source)) {
                    throw e;
                }
                library = open(source.path());
            } finally {
                Files.delete(copy);
            }
        } catch (IOException e) {
            throw Cache.unwritable(e);
        } catch (UnsatisfiedLinkError e) {
            throw new InputException(
                    source.place(),
                    "the library cannot be loaded (" + firstLines(e) + ")",
                    "Compile it with BridgeStan for this kind of machine, and keep Stan's libtbb where it can be found.");
        }
        try {
            library.getFunction("bs_set_print_callback")
                    .invokeInt(new Object[] {CallbackReference.getFunctionPointer(SILENCE), null});
        } catch (UnsatisfiedLinkError e) {
            // An older library prints to standard output.
        }
        return new Loaded(library, new ReentrantLock());
    }

    private static boolean isOriginalHere(Source source) throws IOException {
        return new File(source.path()).isFile()
                && Arrays.equals(Files.readAllBytes(Path.of(source.path())), source.bytes());
    }

    private static NativeLibrary open(String path) {
        return NativeLibrary.getInstance(
                path, Map.of(Library.OPTION_OPEN_FLAGS, OPEN_FLAGS, Library.OPTION_STRING_ENCODING, "UTF-8"));
    }

    private static String firstLines(Error error) {
        return String.valueOf(error.getMessage()).lines().limit(2).collect(Collectors.joining(" "));
    }
}
