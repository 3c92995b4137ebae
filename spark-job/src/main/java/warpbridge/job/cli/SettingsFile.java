package warpbridge.job.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import warpbridge.job.text.TextFiles;
import warpbridge.run.InputException;

/**
 * The file of --config: a line "name = value" for each option, which the command line overrides. An option of another
 * command is passed over, so that one file serves them all. Backslashes are plain characters.
 */
final class SettingsFile {
    private static final String OPTION = "--config";
    private static final Pattern LINE = Pattern.compile("(?:--)?([^\\s=:]+)\\s*[=:]?\\s*(.*)");
    private static final Pattern QUOTED = Pattern.compile("([\"'])(.*?)\\1(\\s+#.*)?");

    private SettingsFile() {}

    /** The arguments with the file's options after them. */
    static String[] expand(String[] args, CommandLine line) {
        CommandLine command = args.length == 0 ? null : line.getSubcommands().get(args[0]);
        Optional<String> file = valueOf(OPTION, List.of(args));
        if (command == null || file.isEmpty() || command.getCommandSpec().findOption(OPTION) == null) {
            return args;
        }
        Set<String> given =
                Arrays.stream(args).map(word -> word.split("=", 2)[0]).collect(Collectors.toSet());
        List<String> added = new ArrayList<>();
        List<String> lines = TextFiles.read(file.get(), null)
                .lines()
                .map(text -> text.replace('\u00a0', ' ').strip())
                .toList();
        for (int i = 0; i < lines.size(); i++) {
            if (lines.get(i).isEmpty() || lines.get(i).startsWith("#")) {
                continue;
            }
            String place = file.get() + ", line " + (i + 1);
            Matcher setting = LINE.matcher(lines.get(i));
            if (!setting.matches()) {
                throw new InputException(place, "the line names no option", "Write it as: name = value.");
            }
            Matcher quoted = QUOTED.matcher(setting.group(2));
            String value = quoted.matches() ? quoted.group(2) : setting.group(2).replaceFirst("\\s+#.*", "");
            if (setting.group(1).startsWith("spark.")) {
                if (command.getCommandSpec().findOption("--conf") != null) {
                    added.add("--conf=" + setting.group(1) + "=" + value);
                }
                continue;
            }
            String name = "--" + setting.group(1).toLowerCase(Locale.ROOT).replace('_', '-');
            OptionSpec option = find(name, command.getCommandSpec(), place);
            if (option != null && !given.contains(name)) {
                added.add(argument(option, value, place, added));
            }
        }
        // Before the command line's own words, so that its --conf comes last and wins.
        List<String> all = new ArrayList<>(List.of(args));
        all.addAll(1, added.stream().filter(word -> word.startsWith("--conf=")).toList());
        all.addAll(added.stream().filter(word -> !word.startsWith("--conf=")).toList());
        return all.toArray(String[]::new);
    }

    static Optional<String> valueOf(String option, List<String> args) {
        for (int i = 0; i < args.size(); i++) {
            if (args.get(i).startsWith(option + "=")) {
                return Optional.of(args.get(i).substring(option.length() + 1));
            } else if (args.get(i).equals(option) && i + 1 < args.size()) {
                return Optional.of(args.get(i + 1));
            }
        }
        return Optional.empty();
    }

    /** The command's option of this name, or null if only other commands have it. */
    private static OptionSpec find(String name, CommandSpec command, String place) {
        if (name.equals(OPTION)) {
            throw new InputException(place, "a settings file cannot name another", "Copy its lines into this one.");
        }
        OptionSpec option = command.findOption(name);
        if (option == null) {
            List<String> known = Main.commandLine("").getSubcommands().values().stream()
                    .flatMap(other -> other.getCommandSpec().optionsMap().keySet().stream())
                    .toList();
            if (!known.contains(name)) {
                String remedy = Suggestions.closest(name, known)
                        .map(meant -> "Did you mean " + meant.substring(2) + "?")
                        .orElse("See 'warpbridge " + command.name() + " --help'.");
                throw new InputException(place, "there is no option " + name.substring(2), remedy);
            }
        }
        return option;
    }

    private static String argument(OptionSpec option, String value, String place, List<String> earlier) {
        String prefix = option.longestName() + "=";
        if (!option.isMultiValue() && earlier.stream().anyMatch(word -> word.startsWith(prefix))) {
            throw new InputException(place, option.longestName().substring(2) + " is set twice", "Remove one line.");
        } else if (value.isEmpty() && !option.typeInfo().isBoolean()) {
            throw new InputException(place, "the value is missing", "Write the line as: name = value.");
        }
        for (CommandLine.ITypeConverter<?> converter : option.converters()) {
            try {
                converter.convert(value);
            } catch (Exception e) {
                throw new InputException(place, e.getMessage(), "Correct the value.");
            }
        }
        return prefix + (value.isEmpty() ? "true" : value);
    }
}
