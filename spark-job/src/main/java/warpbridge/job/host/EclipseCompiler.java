package warpbridge.job.host;

import java.io.File;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.ServiceLoader;
import java.util.SortedMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;

/** Compiles a model on a Java that has no compiler of its own, such as that of Spark's images. It works on files. */
final class EclipseCompiler {
    private static final Pattern MISNAMED = Pattern.compile("The public type (\\S+) must be defined in its own file");

    private EclipseCompiler() {}

    /** Fills {@code files} with the classes by name, and returns the errors. */
    static List<Diagnostic<? extends JavaFileObject>> compile(
            String source, List<Path> classPath, SortedMap<String, byte[]> files) {
        var errors = compile(source, "Source", classPath, files);
        // A copy of a model under another file name still compiles.
        return errors.stream()
                .map(error -> MISNAMED.matcher(error.getMessage(Locale.ROOT)))
                .filter(Matcher::find)
                .findFirst()
                .map(name -> compile(source, name.group(1), classPath, files))
                .orElse(errors);
    }

    private static List<Diagnostic<? extends JavaFileObject>> compile(
            String source, String name, List<Path> classPath, SortedMap<String, byte[]> files) {
        JavaCompiler compiler = ServiceLoader.load(JavaCompiler.class, EclipseCompiler.class.getClassLoader())
                .findFirst()
                .orElseThrow();
        DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
        try (StandardJavaFileManager manager =
                compiler.getStandardFileManager(null, Locale.ROOT, StandardCharsets.UTF_8)) {
            Path folder = Files.createTempDirectory("warpbridge-model");
            try {
                File file = Files.writeString(folder.resolve(name + ".java"), source)
                        .toFile();
                manager.setLocation(StandardLocation.CLASS_OUTPUT, List.of(folder.toFile()));
                manager.setLocation(
                        StandardLocation.CLASS_PATH,
                        classPath.stream().map(Path::toFile).toList());
                List<String> options = List.of("-source", "17", "-target", "17", "-g", "-proc:none", "-nowarn");
                compiler.getTask(
                                new StringWriter(),
                                manager,
                                diagnostics,
                                options,
                                null,
                                manager.getJavaFileObjects(file))
                        .call();
                return diagnostics.getDiagnostics().stream()
                        .filter(diagnostic -> diagnostic.getKind() == Diagnostic.Kind.ERROR)
                        .toList();
            } finally {
                files.clear();
                collect(folder, files);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Reads the classes, and deletes the folder. */
    private static void collect(Path folder, SortedMap<String, byte[]> files) throws IOException {
        try (Stream<Path> all = Files.walk(folder)) {
            for (Path file : all.sorted(Comparator.reverseOrder()).toList()) {
                String name = folder.relativize(file).toString().replace(File.separatorChar, '.');
                if (name.endsWith(".class")) {
                    files.put(name.substring(0, name.lastIndexOf('.')), Files.readAllBytes(file));
                }
                Files.delete(file);
            }
        }
    }
}
