package warpbridge.job.read.delimited;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import warpbridge.internal.draws.Layout;
import warpbridge.job.read.table.Neighbours;
import warpbridge.job.read.table.NotDraws;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.Slice;
import warpbridge.job.read.table.Table;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.DecodedContent;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.TextFiles;
import warpbridge.run.InputException;

/** The CODA output of JAGS and BUGS: an index gives each quantity's lines in the chain files. */
final class Coda {
    /** A slice holds all its values at once, since each column lies elsewhere in the file. */
    private static final int MAX_VALUES = 1 << 23;

    private static final Pattern INDEX_LINE =
            Pattern.compile("\\s*+(\\S.{0,999}?)[ \\t]++(\\d{1,15})[ \\t]++(\\d{1,15})\\s*+");

    private record Entry(String name, long first, long last) {
        long length() {
            return last - first + 1;
        }
    }

    private Coda() {}

    static boolean isIndex(Head head) throws IOException {
        Entry first = entry(head.row(0));
        return first != null
                && first.first() == 1
                && !NumberParser.isNumber(first.name())
                && (head.row(1) == null || entry(head.row(1)) != null);
    }

    private static Entry entry(Head.Line line) {
        return line == null ? null : entry(line.text());
    }

    private static Entry entry(String line) {
        Matcher parts = INDEX_LINE.matcher(line);
        return parts.matches()
                ? new Entry(
                        parts.group(1).replace("\"", ""),
                        Long.parseLong(parts.group(2)),
                        Long.parseLong(parts.group(3)))
                : null;
    }

    /** The chain in a file of two numeric columns. */
    static Table chain(Head head, WantedVariables sought, Neighbours neighbours) throws IOException {
        InputFile indexFile = findIndex(head, neighbours);
        List<Entry> entries = readIndex(indexFile);
        DecodedContent content = head.content();
        List<String> names = entries.stream().map(Entry::name).toList();
        // JAGS puts what it monitors across chains, such as pD, in a chain 0.
        if (content.file().baseName().matches("(?is).*chain0\\..*")
                && names.stream().noneMatch(sought::resembles)) {
            throw NotDraws.lacking(head.place(), sought, names).asCompanion();
        }
        long lines = entries.stream().mapToLong(Entry::last).max().orElseThrow();
        if (content.seekable() && lines > content.file().size()) {
            throw new InputException(
                    head.place(),
                    "the file is cut short: " + indexFile.name() + " lists " + lines + " lines",
                    "Check that the two files belong together.");
        }
        char decimal = head.row(0).text().contains(",") ? ',' : '.';
        return new Table(
                "CODA", names, RunMetadata.of(RunMetadata.Keys.NONE, Layout.Order.CHAINS), (selection, bytes) -> {
                    List<Entry> needed = Arrays.stream(selection.columns())
                            .mapToObj(entries::get)
                            .toList();
                    long length = needed.get(0).length();
                    for (Entry entry : needed) {
                        if (entry.length() != length) {
                            throw new InputException(
                                    indexFile.name(),
                                    entry.name() + " has " + entry.length() + " values but "
                                            + needed.get(0).name() + " has " + length,
                                    "Monitor all the parameters over the same iterations.");
                        }
                    }
                    long[] firsts = needed.stream().mapToLong(Entry::first).toArray();
                    int step = Math.max(1, MAX_VALUES / (firsts.length + 2));
                    if (length / step > 1 << 16) {
                        throw new InputException(
                                indexFile.name(), "it lists more values than a CODA file can hold", "Check the index.");
                    }
                    List<Slice> slices = new ArrayList<>();
                    for (long from = 0; from < length; from += step) {
                        slices.add(new CodaSlice(
                                content, decimal, firsts, from, (int) Math.min(step, length - from), lines));
                    }
                    return slices;
                });
    }

    /** The index in the same folder whose name is most like the chain's. */
    private static InputFile findIndex(Head head, Neighbours neighbours) throws IOException {
        String name = head.content().file().baseName();
        List<InputFile> best = new ArrayList<>();
        int likeness = -1;
        for (InputFile other : neighbours.of(head.content().file(), "[^.].*(index.*|\\.ind(\\.gz)?)|index.*")) {
            int shared = name.equalsIgnoreCase(other.baseName()) ? -2 : likeness(name, other.baseName());
            if (shared >= likeness && isIndex(other)) {
                best = shared > likeness ? new ArrayList<>() : best;
                likeness = shared;
                best.add(other);
            }
        }
        if (best.isEmpty()) {
            throw new NotDraws(
                    NotDraws.Kind.OTHER,
                    head.place(),
                    "the two columns have no header, and no CODA index lies beside the file",
                    "Put CODAindex.txt in the same folder, or add a header with the parameters' names.");
        } else if (best.size() > 1) {
            throw new InputException(
                    head.place(),
                    "both " + best.get(0).name() + " and " + best.get(1).name() + " could be its CODA index",
                    "Keep each run in a folder of its own.");
        }
        return best.get(0);
    }

    private static boolean isIndex(InputFile file) throws IOException {
        try (Head head = new Head(DecodedContent.of(file))) {
            return isIndex(head);
        }
    }

    /** The length of the names' common start; the index that JAGS itself would name beats any other. */
    private static int likeness(String chain, String index) {
        if (chain.replaceFirst("(?i)chain0\\.", "index0.").equalsIgnoreCase(index)) {
            return Integer.MAX_VALUE;
        } else if (chain.replaceFirst("(?i)chain\\d*", "index").equalsIgnoreCase(index)) {
            return Integer.MAX_VALUE - 1;
        }
        int length = 0;
        while (length < Math.min(chain.length(), index.length()) && chain.charAt(length) == index.charAt(length)) {
            length++;
        }
        return length;
    }

    private static List<Entry> readIndex(InputFile file) {
        List<Entry> entries = new ArrayList<>();
        int number = 0;
        for (String line : TextFiles.read(file).split("\n")) {
            number++;
            byte[] bytes = line.getBytes(StandardCharsets.UTF_8);
            if (LineKind.of(bytes, 0, bytes.length) == LineKind.ROW) {
                Entry entry = entry(line);
                if (entry == null || entry.first() < 1 || entry.length() < 1) {
                    throw new InputException(
                            file.name() + ", line " + number,
                            "this is not a name followed by its first and last line",
                            "Correct the CODA index, or write it again.");
                }
                entries.add(entry);
            }
        }
        Table.checkWidth(file.name(), entries.size());
        return entries;
    }
}
