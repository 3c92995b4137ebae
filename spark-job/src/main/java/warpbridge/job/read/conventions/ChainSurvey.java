package warpbridge.job.read.conventions;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import warpbridge.job.read.delimited.GetDist;
import warpbridge.job.read.table.ColumnName;
import warpbridge.job.read.table.Neighbours;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.TextFiles;

/**
 * What the headers of some chains show.
 *
 * @param file the first of them
 * @param columns all but those that number or weight the rows
 * @param facts see {@link RunMetadata#facts}
 */
public record ChainSurvey(InputFile file, String format, List<String> columns, Map<String, Object> facts) {
    /** The text of a file beside the chains, whose name is their root name with this ending. */
    Optional<String> beside(String ending) {
        return GetDist.beside(file, new Neighbours(), ending).map(TextFiles::read);
    }

    /** The first of these names that a column has, in any letter case. An array that was not opened counts. */
    Optional<String> find(List<String> names) {
        return names.stream()
                .flatMap(name -> columns.stream()
                        .map(column -> column.replace("[...]", ""))
                        .filter(column -> ColumnName.clean(column).equalsIgnoreCase(name)))
                .findFirst();
    }

    double temperature() {
        return facts.get(RunMetadata.TEMPERATURE) instanceof Double known ? known : 1;
    }
}
