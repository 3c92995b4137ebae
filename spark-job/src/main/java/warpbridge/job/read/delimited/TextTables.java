package warpbridge.job.read.delimited;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import warpbridge.job.read.table.Neighbours;
import warpbridge.job.read.table.NotDraws;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.Table;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.DecodedContent;

/** Tells the text formats apart by their first lines. */
public final class TextTables {
    private TextTables() {}

    public static Table open(DecodedContent content, WantedVariables sought, Neighbours neighbours) throws IOException {
        try (Head head = new Head(content)) {
            Head.Line first = head.row(0);
            if (first == null) {
                throw new NotDraws(
                        NotDraws.Kind.OTHER,
                        head.place(),
                        head.comments().isEmpty()
                                ? "the file is empty"
                                : "the file holds only comments, and may be cut short",
                        "Check that the sampler wrote its output.");
            } else if (first.text().indexOf('\0') >= 0) {
                throw new NotDraws(
                        NotDraws.Kind.OTHER,
                        head.place(),
                        "this is neither text nor a known binary format",
                        "Give Stan CSV, CODA, CSV, Parquet, netCDF, Zarr, HDF5, GetDist or NumPy files.");
            } else if (Coda.isIndex(head)) {
                throw new NotDraws(
                        NotDraws.Kind.COMPANION,
                        head.place(),
                        "this is a CODA index, which holds no draws",
                        "Give the chain files or their folder.");
            }
            Optional<Header> header = Header.find(head, sought);
            if (header.isPresent()) {
                return withHeader(head, header.get(), sought, neighbours);
            }
            List<String> cells = first.cells(Dialect.BLANKS);
            if (!cells.isEmpty() && cells.stream().allMatch(NumberParser::isNumber)) {
                Optional<Table> table = NestedRun.open(head, neighbours);
                if (table.isEmpty()) {
                    table = cells.size() == 2
                            ? Optional.of(Coda.chain(head, sought, neighbours))
                            : GetDist.withNamesBeside(head, sought, neighbours);
                }
                if (table.isPresent()) {
                    return table.get();
                }
            }
            throw withoutHeader(head, sought);
        }
    }

    private static Table withHeader(Head head, Header header, WantedVariables sought, Neighbours neighbours)
            throws IOException {
        if (GetDist.isHeader(header.names())) {
            return GetDist.withHeader(head, header, sought, neighbours);
        }
        Head.Line firstRow = head.rowOrEnd(header.firstRow());
        Stan stan = new Stan(head.comments().stream()
                .filter(comment -> comment.number() < firstRow.number())
                .toList());
        stan.refuseLookalikes(head.place(), header.names());
        Table.Slicer slicer = TextSlice.slicer(head.content(), header.dialect(), firstRow, stan.wroteFile());
        return stan.wroteFile()
                ? new Table("Stan CSV", header.names(), stan.sampling(head.place()), slicer)
                : new Table("CSV", header.names(), RunMetadata.UNKNOWN, slicer);
    }

    private static NotDraws withoutHeader(Head head, WantedVariables sought) throws IOException {
        Head.Line first = head.row(0);
        List<String> names = names(first);
        new Stan(head.comments()).refuseLookalikes(head.place(), names);
        if (names.stream().allMatch(NumberParser::isNumber) && first.above() != null) {
            names = names(first.above());
        }
        if (!names.stream().allMatch(NumberParser::isNumber)) {
            return NotDraws.lacking(head.place(first), sought, names);
        }
        return new NotDraws(
                NotDraws.Kind.OTHER,
                head.place(first),
                "the table has no header to name " + sought.list(),
                "Add a first line with the columns' names, or for GetDist put the .paramnames file beside it.");
    }

    private static List<String> names(Head.Line line) {
        return Stream.of(',', ';', '\t', Dialect.BLANKS)
                .map(line::cells)
                .filter(cells -> cells.size() > 1)
                .findFirst()
                .orElse(List.of(line.text()));
    }
}
