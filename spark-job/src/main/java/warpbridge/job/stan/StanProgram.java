package warpbridge.job.stan;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.InputFiles;
import warpbridge.job.text.TextFiles;
import warpbridge.run.InputException;

/**
 * The part of a Stan program that defines its density: no comments and no generated quantities. An included file stands
 * on the line of its {@code #include}, so every line keeps its number.
 *
 * @param place the file's name in messages
 */
public record StanProgram(String place, String text) {
    private static final Pattern STRING_COMMENT_OR_INCLUDE =
            Pattern.compile("(?<string>\"[^\"\\n]*+\")|//[^\\n]*+|/\\*(?s:.*?)\\*/"
                    + "|#include\\s++(?<file>\"[^\"\\n]*+\"|<[^>\\n]*+>|'[^'\\n]*+'|\\S++)");

    /** Both words are reserved, so outside a string they can only open the last block. */
    private static final Pattern STRING_OR_LAST_BLOCK =
            Pattern.compile("\"[^\"\\n]*+\"|(?<block>\\bgenerated\\s++quantities\\s*+\\{)");

    private static final Pattern RANDOM_CALL = Pattern.compile("_rng\\s*\\(");

    public static StanProgram read(InputFile file, InputFiles files) {
        String text = expanded(List.of(file), files);
        for (Matcher found = STRING_OR_LAST_BLOCK.matcher(text); found.find(); ) {
            if (found.group("block") != null) {
                return new StanProgram(file.name(), text.substring(0, found.start()));
            }
        }
        return new StanProgram(file.name(), text);
    }

    /** Whether the transformed data may depend on the seed. */
    public boolean drawsRandomNumbers() {
        return RANDOM_CALL.matcher(text).find();
    }

    /** @param open the program's file, and the files included from it down to the one that is to be read */
    private static String expanded(List<InputFile> open, InputFiles files) {
        String text = TextFiles.read(open.get(open.size() - 1));
        Matcher found = STRING_COMMENT_OR_INCLUDE.matcher(text);
        StringBuilder result = new StringBuilder();
        while (found.find()) {
            String replacement = found.group("string");
            if (replacement == null) {
                String included = "";
                if (found.group("file") != null) {
                    long line = text.substring(0, found.end()).lines().count();
                    List<InputFile> deeper = new ArrayList<>(open);
                    deeper.add(locate(found.group("file").replaceAll("^[\"<']|[\">']$", ""), line, open, files));
                    included = expanded(deeper, files).replace('\n', ' ');
                }
                replacement = included + " " + found.group().replaceAll("[^\\n]", "");
            }
            found.appendReplacement(result, Matcher.quoteReplacement(replacement));
        }
        return found.appendTail(result).toString();
    }

    /** Looks beside the program, as cmdstanr and cmdstanpy do, then beside the including file, then as written. */
    private static InputFile locate(String name, long line, List<InputFile> open, InputFiles files) {
        InputFile including = open.get(open.size() - 1);
        String place = including.name() + ", line " + line;
        String relative = name.replaceFirst("^/", "");
        for (String path : List.of(
                open.get(0).parent().name() + relative, including.parent().name() + relative, name)) {
            InputFile file;
            try {
                file = files.file(path);
            } catch (InputException e) {
                continue;
            }
            if (open.stream().anyMatch(outer -> outer.location().equals(file.location()))) {
                throw new InputException(place, "'" + name + "' includes itself", "Remove the #include.");
            }
            return file;
        }
        throw new InputException(
                place, "the included file '" + name + "' cannot be found", "Put it beside the program.");
    }
}
