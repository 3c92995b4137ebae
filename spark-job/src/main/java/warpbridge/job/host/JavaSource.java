package warpbridge.job.host;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import warpbridge.job.storage.Fingerprint;
import warpbridge.model.Data;
import warpbridge.model.Densities;
import warpbridge.model.Functions;
import warpbridge.model.LogDensity;
import warpbridge.model.Model;
import warpbridge.model.Point;
import warpbridge.model.StudentT;
import warpbridge.run.InputException;

/** Turns a model's source into classes, from the cache if it can, since the compiler takes a second to start. */
final class JavaSource {
    private static final List<Class<?>> API = List.of(
            Model.class, LogDensity.class, Point.class, Data.class, Densities.class, Functions.class, StudentT.class);

    private JavaSource() {}

    static Classes compile(String source, String place) {
        return compile(source, place, Cache.usual());
    }

    static Classes compile(String source, String place, Cache cache) {
        String fingerprint = new Fingerprint().add(source).hex();
        String fileName = place.substring(place.lastIndexOf('/') + 1);
        Fingerprint key = new Fingerprint().add(fingerprint).add(fileName).add(System.getProperty("java.version"));
        for (Class<?> type : API) {
            key.add(Cache.resource(type, type.getSimpleName() + ".class"));
        }
        String entry = key.hex() + ".classes";
        Optional<SortedMap<String, byte[]>> cached = cache.read(entry).flatMap(Classes::restore);
        if (cached.isPresent()) {
            return Classes.compiled(cached.get(), fingerprint, place);
        }
        if (ModuleLayer.boot().findModule("java.compiler").isEmpty()) {
            throw new InputException(
                    place,
                    "this Java, in " + System.getProperty("java.home") + ", lacks the module java.compiler",
                    "Set JAVA_HOME to a whole JRE or JDK, or compile the model elsewhere and give its class name with --jars.");
        }
        Javac.Output output = Javac.run(source, fileName, place);
        if (output.libraries().isEmpty()) {
            try {
                cache.write(entry, Classes.store(output.files()));
            } catch (IOException e) {
                // The next run compiles again.
            }
            return Classes.compiled(output.files(), fingerprint, place);
        }
        // Such a model changes when its libraries do, so it is not cached, and they count towards its fingerprint.
        Fingerprint digest = new Fingerprint().add(source);
        for (Path library : output.libraries()) {
            try {
                Classes.addNeighbours(library, digest);
            } catch (IOException e) {
                digest.add(library.toString());
            }
        }
        return Classes.compiled(output.files(), digest.hex(), place);
    }
}
