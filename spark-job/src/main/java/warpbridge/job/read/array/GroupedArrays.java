package warpbridge.job.read.array;

import java.util.List;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.InputFile;
import warpbridge.run.InputException;

/** A file of arrays in named groups, as ArviZ saves them in netCDF, Zarr and JSON. The group "" is the file's top. */
interface GroupedArrays {
    /**
     * @param path its name in the {@link ArrayStore}
     * @param dimensions the name of each axis, or null if the file gives none
     */
    record Array(String path, long[] shape, List<String> dimensions) {}

    /** The names of a group's arrays; none if there is no such group. */
    List<String> names(String group);

    /** @throws InputException if it does not hold plain numbers */
    Array array(String group, String name);

    /** A group's text attribute, or "". */
    String attribute(String group, String name);

    /** A small entry at the file's top, as a JSON tree; or null. */
    default Object value(String name) {
        return null;
    }

    ArrayStore.Opener opener();

    static InputException notNumbers(InputFile file, String path) {
        return new InputException(
                file.name(),
                "the array " + WantedVariables.abridge(path) + " does not hold plain numbers",
                "Save it as 32-bit or 64-bit floating point.");
    }
}
