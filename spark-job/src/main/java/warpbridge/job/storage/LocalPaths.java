package warpbridge.job.storage;

import java.io.File;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Between this machine's file names and a {@link Storage}'s, which start with a slash and have no other separator. On Windows
 * {@code C:\a} is {@code /C:/a}, and {@code \\server\share} is {@code /UNC/server/share}.
 */
public record LocalPaths(boolean windows) {
    public static final LocalPaths HERE = new LocalPaths(File.separatorChar == '\\');

    private static final Pattern WINDOWS_ROOT = Pattern.compile("([A-Za-z]:|//[^/]+/[^/]+)(/|$)");

    /**
     * A name that the user gave.
     *
     * @param root the storage's path of the folder from which it starts
     * @param rootName that folder as the name spells it, which is empty for the working folder
     * @param rest which may be a pattern
     */
    public record Split(String root, String rootName, String rest) {}

    public Split split(String name, String workingFolder) {
        String slashed = windows ? name.replace('\\', '/') : name;
        Matcher root = WINDOWS_ROOT.matcher(slashed);
        if (windows && root.lookingAt()) {
            return new Split(inStorage(root.group(1) + "/"), root.group(1) + "/", slashed.substring(root.end()));
        } else if (slashed.startsWith("/")) {
            return new Split(windows ? split(workingFolder, "").root : "/", "/", slashed);
        }
        return new Split(inStorage(workingFolder), "", slashed);
    }

    public String inStorage(String absolute) {
        if (!windows) {
            return absolute;
        }
        String slashed = absolute.replace('\\', '/');
        return slashed.startsWith("//") ? "/UNC" + slashed.substring(1) : "/" + slashed;
    }

    public String onMachine(String path) {
        return windows
                ? path.replaceFirst("^/([A-Za-z]:)(/|$)", "$1/")
                        .replaceFirst("^/UNC/", "//")
                        .replace('/', '\\')
                : path;
    }
}
