package warpbridge.job.read;

import java.io.IOException;
import warpbridge.job.read.delimited.TextTables;
import warpbridge.job.read.table.Neighbours;
import warpbridge.job.read.table.Sought;
import warpbridge.job.read.table.Table;
import warpbridge.job.text.Content;
import warpbridge.job.text.InputFile;

/** Finds a file's format from its content. A format's library is loaded only when a file needs it. */
final class Formats {
    private Formats() {}

    /** @throws NotDraws if the file holds something else */
    static Table open(InputFile file, Sought sought, Neighbours neighbours) {
        Content content = Content.of(file);
        try {
            return TextTables.open(content, sought, neighbours);
        } catch (IOException e) {
            throw file.unreadable(e);
        }
    }
}
