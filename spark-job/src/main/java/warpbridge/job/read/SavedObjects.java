package warpbridge.job.read;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import warpbridge.job.text.DecodedContent;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;

/** Has R itself read a file that saveRDS() or save() wrote. The resource convert.R says what it gives back. */
public final class SavedObjects {
    /** Names the interpreter, here and for R models. */
    public static final String RSCRIPT = "WARPBRIDGE_RSCRIPT";

    private static final List<String> SCRIPTS = List.of("convert.R", "density.R", "objects.R");
    private static final Pattern SIGNATURE = Pattern.compile("(?s)(X\n\0\0|A\n[23]\n|RD[XA][23]\n).*");

    /** R may also compress with bzip2 or xz, and then only the name tells. */
    private static final Pattern COMPRESSED = Pattern.compile("(?s)(BZh|\u00FD7zXZ).*");

    private static final Pattern NAME = Pattern.compile("(?is).*\\.(rds|rdata|rda)");

    @FunctionalInterface
    interface Reader<T> {
        T read(Path folder) throws IOException;
    }

    private SavedObjects() {}

    static boolean matches(DecodedContent content) {
        return SIGNATURE.matcher(content.signature()).matches()
                || COMPRESSED.matcher(content.signature()).matches()
                        && NAME.matcher(content.file().baseName()).matches();
    }

    /**
     * @param kind "data" or "draws"
     * @param reader reads what R wrote, before that is deleted
     */
    static <T> T convert(InputFile file, String kind, Reader<T> reader) {
        try {
            Path folder = Files.createTempDirectory("warpbridge");
            try {
                for (String script : SCRIPTS) {
                    try (InputStream in = SavedObjects.class.getResourceAsStream("/warpbridge/job/r/" + script)) {
                        Files.copy(in, folder.resolve(script));
                    }
                }
                try (InputStream in = file.stream(0)) {
                    Files.copy(in, folder.resolve("input"));
                }
                run(file, kind, folder);
                return reader.read(folder);
            } finally {
                try (Stream<Path> paths = Files.walk(folder)) {
                    paths.sorted(Comparator.reverseOrder())
                            .forEach(path -> path.toFile().delete());
                }
            }
        } catch (IOException e) {
            throw file.unreadable(e);
        }
    }

    private static void run(InputFile file, String kind, Path folder) throws IOException {
        String interpreter = System.getenv().getOrDefault(RSCRIPT, "");
        interpreter = interpreter.isEmpty() ? "Rscript" : interpreter;
        Path log = folder.resolve("log");
        Process process;
        try {
            process = new ProcessBuilder(
                            interpreter, folder.resolve(SCRIPTS.get(0)).toString(), kind, folder.toString())
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
        } catch (IOException e) {
            throw new InputException(
                    file.name(),
                    "it takes R to read this file, and '" + interpreter + "' cannot be started",
                    "Install R or set " + RSCRIPT + ", or save the " + kind + " as "
                            + (kind.equals("data") ? "JSON." : "CSV."));
        }
        process.getOutputStream().close();
        int code = process.onExit().join().exitValue();
        Path fault = folder.resolve("fault.txt");
        if (Files.exists(fault)) {
            String[] parts = text(fault).split("\n", 2);
            throw new InputException(file.name(), parts[0], parts[1]);
        } else if (code != 0) {
            throw new InputException(
                    file.name(),
                    "R ended with exit code " + code + " as it read the file",
                    "Check that R can load it. Its output:\n" + text(log));
        }
    }

    static String text(Path file) throws IOException {
        return new String(Files.readAllBytes(file), StandardCharsets.UTF_8).strip();
    }
}
