package warpbridge.job.read;

import java.io.IOException;
import java.util.Map;
import java.util.stream.Stream;
import warpbridge.job.read.array.Hdf5Tables;
import warpbridge.job.read.array.JsonTables;
import warpbridge.job.read.array.NumpyTables;
import warpbridge.job.read.array.ZarrTables;
import warpbridge.job.read.delimited.TextTables;
import warpbridge.job.read.parquet.ParquetTables;
import warpbridge.job.read.table.Neighbours;
import warpbridge.job.read.table.NotDraws;
import warpbridge.job.read.table.Table;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.DecodedContent;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;

/** Finds a file's format from its content. A format's library is loaded only when a file needs it. */
final class Formats {
    private static final String HDF5 = "\u0089HDF\r\n\u001a\n";
    private static final String PARQUET = "PAR1";
    private static final String ZIP = "PK\3\4";

    /** What users may take for a supported format, by its first bytes. */
    private static final Map<String, String> OTHERS = Map.of(
            "CDF\1", "netCDF 3, which has no groups",
            "CDF\2", "netCDF 3, which has no groups",
            "\u0080\4", "a Python pickle, which is never loaded",
            "\u0080\5", "a Python pickle, which is never loaded",
            "ARROW1", "an Arrow or Feather file",
            "BZh9", "compressed with bzip2, not gzip",
            "\u00FD7zXZ", "compressed with xz, not gzip",
            "(\u00B5/\u00FD", "compressed with zstd, not gzip");

    private Formats() {}

    /** @throws NotDraws if the file holds something else */
    static Table open(InputFile file, WantedVariables sought, Neighbours neighbours) {
        if (file.marksZarr()) {
            return ZarrTables.open(file, sought);
        }
        DecodedContent content = DecodedContent.of(file);
        String signature = content.signature();
        if (content.gzip() && Stream.of(HDF5, PARQUET, ZIP).anyMatch(signature::startsWith)) {
            throw new InputException(
                    file.name(),
                    "this format cannot be read through gzip",
                    "Unpack the file; the format has compression of its own.");
        }
        if (SavedObjects.matches(content)) {
            return SavedTables.open(file, sought);
        }
        OTHERS.forEach((start, what) -> {
            if (signature.startsWith(start)) {
                throw new NotDraws(
                        NotDraws.Kind.OTHER,
                        file.name(),
                        "this is " + what,
                        "Save the draws as CSV, Parquet or ArviZ's netCDF 4.");
            }
        });
        try {
            if (signature.equals(HDF5)) {
                return Hdf5Tables.open(file, sought);
            } else if (signature.startsWith(PARQUET) && !signature.matches("[\\p{Print}\\s]*")) {
                return ParquetTables.open(file, sought);
            } else if (signature.startsWith(ZIP)) {
                return NumpyTables.openArchive(file, sought);
            } else if (signature.startsWith(NumpyTables.MAGIC)) {
                return NumpyTables.openArray(content, sought);
            } else if (signature.matches("(?s)(\\u00EF\\u00BB\\u00BF)?\\s*\\{\\s*(\".*)?")) {
                return JsonTables.open(file, sought);
            }
            return TextTables.open(content, sought, neighbours);
        } catch (IOException e) {
            throw file.unreadable(e);
        }
    }
}
