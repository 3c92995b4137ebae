package warpbridge.job.host;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import warpbridge.model.Model;
import warpbridge.run.InputException;

/**
 * Runs the JDK's compiler in memory, or Eclipse's on a JRE. It is a class of its own so that a Java without the
 * compilers' interface never loads it.
 */
final class Javac {
    private static final int ERRORS_SHOWN = 5;

    private Javac() {}

    /** @param libraries the class path, if the model needed more than this program's own classes */
    record Output(SortedMap<String, byte[]> files, List<Path> libraries) {}

    static Output run(String source, String fileName, String place) {
        // Opening Spark's two hundred jars takes longer than compiling, so they are tried only when needed.
        SortedMap<String, byte[]> files = new TreeMap<>();
        List<Path> own = Stream.ofNullable(Classes.location(Model.class)).toList();
        List<Diagnostic<? extends JavaFileObject>> errors = attempt(source, fileName, own, files);
        if (errors.isEmpty()) {
            return new Output(files, List.of());
        }
        List<Path> all = classPath(own);
        errors = attempt(source, fileName, all, files);
        if (errors.isEmpty()) {
            return new Output(files, all);
        }
        StringBuilder remedy = new StringBuilder("Correct the model.");
        List<String> lines = source.lines().toList();
        for (Diagnostic<?> error : errors.subList(0, Math.min(ERRORS_SHOWN, errors.size()))) {
            int line = (int) error.getLineNumber();
            remedy.append(error == errors.get(0) ? "" : "\nLine " + line + ": " + message(error));
            remedy.append(
                    line > 0 && line <= lines.size()
                            ? "\n    " + lines.get(line - 1).strip()
                            : "");
        }
        Diagnostic<?> first = errors.get(0);
        throw new InputException(
                place + (first.getLineNumber() > 0 ? ", line " + first.getLineNumber() : ""),
                "the model does not compile: " + message(first),
                remedy.toString());
    }

    private static String message(Diagnostic<?> error) {
        return error.getMessage(Locale.ROOT)
                .strip()
                .replaceAll("\\s*\\n\\s*", "; ")
                .replaceAll(" +", " ");
    }

    private static List<Diagnostic<? extends JavaFileObject>> attempt(
            String source, String fileName, List<Path> classPath, SortedMap<String, byte[]> files) {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        if (compiler == null) {
            return EclipseCompiler.compile(source, classPath, files);
        }
        DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
        String path = classPath.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator));
        // Executors may have an older Java than the driver.
        List<String> options = List.of(
                "-source",
                "17",
                "-target",
                "17",
                "-g",
                "-proc:none",
                "-implicit:none",
                "-nowarn",
                "-Xlint:none",
                "-XDstringConcat=inline",
                "-sourcepath",
                "",
                "-classpath",
                path);
        files.clear();
        try (JavaFileManager memory = new Memory(compiler.getStandardFileManager(null, null, null), files)) {
            compiler.getTask(
                            new StringWriter(),
                            memory,
                            diagnostics,
                            options,
                            null,
                            List.of(new Source(fileName, source)))
                    .call();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return diagnostics.getDiagnostics().stream()
                .filter(diagnostic -> diagnostic.getKind() == Diagnostic.Kind.ERROR)
                .toList();
    }

    private static List<Path> classPath(List<Path> own) {
        Set<Path> entries = new LinkedHashSet<>(own);
        for (ClassLoader loader = Classes.context(); loader != null; loader = loader.getParent()) {
            for (URL url : loader instanceof URLClassLoader urls ? urls.getURLs() : new URL[0]) {
                if (url.getProtocol().equals("file")) {
                    try {
                        entries.add(Path.of(url.toURI()));
                    } catch (URISyntaxException e) {
                        entries.add(Path.of(url.getPath()));
                    }
                }
            }
        }
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
            if (!entry.isEmpty()) {
                entries.add(Path.of(entry));
            }
        }
        return entries.stream().filter(Files::exists).toList();
    }

    private static URI uri(String name) {
        try {
            return new URI("memory", null, "/" + name, null);
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException(name, e);
        }
    }

    private static final class Source extends SimpleJavaFileObject {
        private final String text;

        Source(String fileName, String text) {
            super(uri(fileName), Kind.SOURCE);
            this.text = text;
        }

        @Override
        public CharSequence getCharContent(boolean ignoreEncodingErrors) {
            return text;
        }

        /** A copy of a model under another file name still compiles. */
        @Override
        public boolean isNameCompatible(String simpleName, Kind kind) {
            return kind == Kind.SOURCE && !simpleName.endsWith("-info");
        }
    }

    private static final class Memory extends ForwardingJavaFileManager<JavaFileManager> {
        private final SortedMap<String, byte[]> files;

        Memory(JavaFileManager standard, SortedMap<String, byte[]> files) {
            super(standard);
            this.files = files;
        }

        @Override
        public JavaFileObject getJavaFileForOutput(
                Location location, String className, JavaFileObject.Kind kind, FileObject sibling) {
            return new SimpleJavaFileObject(uri(className), kind) {
                @Override
                public OutputStream openOutputStream() {
                    return new ByteArrayOutputStream() {
                        @Override
                        public void close() {
                            files.put(className, toByteArray());
                        }
                    };
                }
            };
        }
    }
}
