package warpbridge.launcher;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** A checkout, the unpacked archive, or the folder that the R and Python packages carry; and where its libraries are. */
final class Installation {
    static final boolean WINDOWS = File.separatorChar == '\\';

    /** The places of Spark's and Hadoop's jars in the Maven repository of the machine that built the job. */
    private static final String BUILT_WITH = "spark.classpath";

    final File root;
    final File lib;

    Installation(File root) {
        this.root = root;
        lib = new File(root, isCheckout() ? "spark-job/target" : "lib");
    }

    static String variable(String name) {
        return System.getenv().getOrDefault(name, "");
    }

    File jar() {
        return new File(lib, "warpbridge.jar");
    }

    boolean isCheckout() {
        return new File(root, "pom.xml").exists();
    }

    /** The jars of the user's own Spark, if it is 3.5 or later. The Python package says where its PySpark is. */
    static List<String> usersSpark() {
        List<File> homes = new ArrayList<>();
        Collections.addAll(homes, new File(variable("SPARK_HOME")), new File(variable("WARPBRIDGE_PYSPARK")));
        for (String folder : variable("PATH").split(File.pathSeparator)) {
            if (new File(folder, "spark-submit").isFile()) {
                File prefix = new File(folder).getAbsoluteFile().getParentFile();
                homes.add(prefix);
                homes.add(new File(prefix, "Lib/site-packages/pyspark"));
                for (File python : children(new File(prefix, "lib"))) {
                    homes.add(new File(python, "site-packages/pyspark"));
                }
            }
        }
        for (File home : homes) {
            for (File jar : children(new File(home, "jars"))) {
                if (jar.getName().matches("spark-core_[0-9.]+-(3\\.[5-9]|[4-9]).*")) {
                    return allIn(jar.getParentFile());
                }
            }
        }
        return Collections.emptyList();
    }

    /** The Spark that the job was built with, or else the user's, or else only what a local run needs. */
    List<String> libraries() throws IOException {
        if (new File(lib, "spark").isDirectory()) {
            return allIn(new File(lib, "spark"));
        }
        File record = new File(lib, BUILT_WITH);
        String text = record.isFile() ? new String(Files.readAllBytes(record.toPath()), StandardCharsets.UTF_8) : "";
        List<String> found = Arrays.asList(text.trim().split("\\|"));
        for (String jar : found) {
            if (!new File(jar).canRead()) {
                found = usersSpark();
                break;
            }
        }
        return found.isEmpty() ? allIn(new File(lib, "local")) : found;
    }

    /** From the archive, which has no Maven repository to point to, Spark's jars are copied too. */
    void pack(File folder) throws IOException {
        List<String> libraries = isCheckout() ? Arrays.asList("local", BUILT_WITH) : Collections.singletonList("spark");
        copy(jar(), new File(folder, "lib/warpbridge.jar"));
        for (String name : libraries) {
            copy(new File(lib, name), new File(folder, "lib/" + name));
        }
        for (String name : Arrays.asList("conf", "NOTICE", "licenses", ClassArchive.EXAMPLE)) {
            copy(new File(root, name), new File(folder, name));
        }
    }

    private static void copy(File from, File to) throws IOException {
        if (from.isDirectory()) {
            for (File child : children(from)) {
                if (!child.getName().equals("__pycache__")) {
                    copy(child, new File(to, child.getName()));
                }
            }
        } else {
            Files.createDirectories(to.toPath().getParent());
            Files.copy(from.toPath(), to.toPath(), StandardCopyOption.REPLACE_EXISTING);
        }
    }

    private static List<String> allIn(File folder) {
        return Collections.singletonList(folder.getAbsolutePath() + File.separator + "*");
    }

    static File[] children(File folder) {
        File[] children = folder.listFiles();
        return children == null ? new File[0] : children;
    }
}
