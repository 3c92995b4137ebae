package warpbridge.job.host;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.ZipFile;
import warpbridge.internal.target.JavaDensity;
import warpbridge.internal.target.ModelTarget;
import warpbridge.internal.target.ProcessCache;
import warpbridge.job.storage.Fingerprint;
import warpbridge.model.Data;
import warpbridge.model.Model;
import warpbridge.run.InputException;

/**
 * A Java model's class files, which travel with the target and are defined once in each process.
 *
 * @param compiledHere whether these files win over classes of the same names on the class path
 */
record Classes(String main, SortedMap<String, byte[]> files, String fingerprint, String place, boolean compiledHere)
        implements JavaDensity.Factory {
    private static final int FORMAT = 1;
    private static final ProcessCache<ClassLoader> LOADERS = new ProcessCache<>();

    /** The one model among the classes of a source file. */
    static Classes compiled(SortedMap<String, byte[]> files, String fingerprint, String place) {
        ClassLoader loader = new Classes("", files, fingerprint, place, true).loader();
        List<Class<?>> models = new ArrayList<>();
        for (String name : files.keySet()) {
            try {
                Class<?> type = Class.forName(name, false, loader);
                if (isModel(type) && !type.isAnonymousClass() && !type.isLocalClass()) {
                    models.add(type);
                }
            } catch (ClassNotFoundException | LinkageError e) {
                throw new InputException(
                        place, "the class " + name + " cannot be loaded (" + e + ")", "Correct the model.");
            }
        }
        List<Class<?>> outer = models.stream()
                .filter(type -> type.getEnclosingClass() == null && Modifier.isPublic(type.getModifiers()))
                .toList();
        List<Class<?>> chosen = outer.isEmpty() ? models : outer;
        if (chosen.size() != 1) {
            throw new InputException(
                    place,
                    (chosen.isEmpty() ? "no class implements" : "several classes implement")
                            + " warpbridge.model.Model",
                    "Give the file one public class that does.");
        }
        return new Classes(chosen.get(0).getName(), files, fingerprint, place, true);
    }

    /** A class on the class path, with its nested classes. Whatever else it uses must be on the executors' too. */
    static Optional<Classes> named(String name) {
        try {
            Class<?> type = Class.forName(name, false, context());
            if (!isModel(type)) {
                throw new InputException(
                        name, "the class is not a concrete warpbridge.model.Model", "Implement that interface.");
            }
            SortedMap<String, byte[]> files = new TreeMap<>();
            Fingerprint digest = new Fingerprint().add(name);
            for (Class<?> member : type.getNestMembers()) {
                String resource = "/" + member.getName().replace('.', '/') + ".class";
                try (InputStream in = member.getResourceAsStream(resource)) {
                    if (in != null) {
                        files.put(member.getName(), in.readAllBytes());
                    }
                }
            }
            files.values().forEach(digest::add);
            addNeighbours(location(type), digest);
            return Optional.of(new Classes(name, files, digest.hex(), name, false));
        } catch (ClassNotFoundException e) {
            return Optional.empty();
        } catch (IOException | UncheckedIOException | LinkageError e) {
            throw new InputException(
                    name,
                    "the class cannot be loaded (" + e + ")",
                    "Build it for Java 17, and name its jars with --jars.");
        }
    }

    /** The jar or folder that a class came from, or null. */
    static Path location(Class<?> type) {
        CodeSource source = type.getProtectionDomain().getCodeSource();
        try {
            return source == null
                            || source.getLocation() == null
                            || !source.getLocation().getProtocol().equals("file")
                    ? null
                    : Path.of(source.getLocation().toURI());
        } catch (URISyntaxException | IllegalArgumentException e) {
            return null;
        }
    }

    /** A change to a class that the model calls must change the fingerprint too. */
    static void addNeighbours(Path location, Fingerprint digest) throws IOException {
        if (location == null) {
            return;
        } else if (Files.isRegularFile(location)) {
            try (ZipFile jar = new ZipFile(location.toFile())) {
                jar.stream().forEach(entry -> digest.add(entry.getName() + " " + entry.getCrc()));
            }
            return;
        }
        try (Stream<Path> all = Files.walk(location)) {
            for (Path file : all.filter(path -> path.toString().endsWith(".class"))
                    .sorted()
                    .toList()) {
                digest.add(Files.readAllBytes(file));
            }
        }
    }

    static ClassLoader context() {
        ClassLoader context = Thread.currentThread().getContextClassLoader();
        return context == null ? Classes.class.getClassLoader() : context;
    }

    LoadedModel load(Data data) {
        String key =
                new Fingerprint().add(fingerprint).add(place).add(data.toJson()).hex();
        return new LoadedModel(ModelTarget.of(this, data, key, place), fingerprint);
    }

    @Override
    public Model create() throws ReflectiveOperationException {
        Constructor<?> constructor;
        try {
            constructor = Class.forName(main, true, loader()).getDeclaredConstructor();
        } catch (NoSuchMethodException e) {
            throw new InputException(
                    main,
                    "the class has no constructor without arguments",
                    "Remove them, and read the data in logDensity.");
        }
        constructor.setAccessible(true);
        return (Model) constructor.newInstance();
    }

    /** The stored form: a format version, the files, and a checksum. */
    static byte[] store(SortedMap<String, byte[]> files) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        out.writeInt(FORMAT);
        out.writeInt(files.size());
        for (Map.Entry<String, byte[]> file : files.entrySet()) {
            out.writeUTF(file.getKey());
            out.writeInt(file.getValue().length);
            out.write(file.getValue());
        }
        out.writeLong(checksum(bytes.toByteArray(), bytes.size()));
        return bytes.toByteArray();
    }

    /** Empty if the bytes are damaged or of another format. */
    static Optional<SortedMap<String, byte[]>> restore(byte[] bytes) {
        try {
            DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
            SortedMap<String, byte[]> files = new TreeMap<>();
            for (int left = in.readInt() == FORMAT ? in.readInt() : 0; left > 0; left--) {
                files.put(in.readUTF(), in.readNBytes(in.readInt()));
            }
            return in.readLong() == checksum(bytes, bytes.length - Long.BYTES) ? Optional.of(files) : Optional.empty();
        } catch (IOException | IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    private static long checksum(byte[] bytes, int length) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, length);
        return crc.getValue();
    }

    private static boolean isModel(Class<?> type) {
        return Model.class.isAssignableFrom(type) && !Modifier.isAbstract(type.getModifiers());
    }

    private ClassLoader loader() {
        return LOADERS.get(fingerprint + place, () -> new Loader(this));
    }

    private static final class Loader extends ClassLoader {
        private final Classes classes;

        Loader(Classes classes) {
            super(context());
            this.classes = classes;
        }

        @Override
        protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (!classes.compiledHere() || !classes.files().containsKey(name)) {
                return super.loadClass(name, resolve);
            }
            Class<?> loaded = findLoadedClass(name);
            return loaded == null ? findClass(name) : loaded;
        }

        @Override
        protected Class<?> findClass(String name) throws ClassNotFoundException {
            byte[] bytes = classes.files().get(name);
            return bytes == null
                    ? Model.class.getClassLoader().loadClass(name)
                    : defineClass(name, bytes, 0, bytes.length);
        }
    }
}
