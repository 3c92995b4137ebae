package warpbridge.job.read;

import java.io.Serializable;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Pattern;
import warpbridge.internal.engine.Engine;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Parallel;
import warpbridge.internal.math.Tabulate;
import warpbridge.job.read.table.Neighbours;
import warpbridge.job.read.table.NotDraws;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.Table;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.job.text.InputFile;
import warpbridge.job.text.InputFiles;
import warpbridge.run.InputException;

/** Reads the headers of files and matches their columns. Many files are opened on the engine, and none on the driver. */
final class FileOpener implements Serializable {
    /** Opening a remote file is mostly waiting. */
    private static final int OPENING_THREADS = 16;

    /** Up to this many files, the driver is done before a job would be. */
    private static final int FEW_FILES = 64;

    /** Unused columns are listed for this many files. */
    private static final int FILES_DESCRIBED = 16;

    /** Endings under which users keep tables of their own. */
    private static final Pattern TABLE = Pattern.compile("(?is).*\\.(csv|tsv|parquet|nc|h5|hdf5|np[yz])(\\.gz)?");

    private final WantedVariables sought;
    private final long splitBytes;
    private transient Neighbours neighbours;

    /** An open file, or why it holds no draws. */
    record Attempt(InputFiles.Found found, OpenFile open, List<String> ignored, NotDraws refusal)
            implements Serializable {
        RunMetadata.Run run() {
            return open == null ? null : open.sampling().run();
        }

        String runKey() {
            return found.file().parent().location() + run().name();
        }
    }

    private record Request(InputFiles.Found found, boolean listIgnored) implements Serializable {}

    FileOpener(WantedVariables sought, long splitBytes) {
        this.sought = sought;
        this.splitBytes = splitBytes;
    }

    List<Attempt> open(List<InputFiles.Found> files, Engine engine) {
        List<Request> requests = Tabulate.list(files.size(), i -> new Request(files.get(i), i < FILES_DESCRIBED));
        if (files.size() > FEW_FILES && !(engine instanceof LocalEngine)) {
            return engine.map(requests, this::attempt);
        } else if (files.size() <= OPENING_THREADS || files.get(0).file().isLocal()) {
            return Parallel.map(requests.size(), i -> attempt(requests.get(i)));
        }
        ExecutorService pool = Executors.newFixedThreadPool(OPENING_THREADS);
        try {
            List<CompletableFuture<Attempt>> futures =
                    Tabulate.list(requests, request -> CompletableFuture.supplyAsync(() -> attempt(request), pool));
            return futures.stream().map(CompletableFuture::join).toList();
        } catch (CompletionException e) {
            throw e.getCause() instanceof InputException fault ? fault : e;
        } finally {
            pool.shutdownNow();
        }
    }

    private synchronized void prepare() {
        if (neighbours == null) {
            neighbours = new Neighbours();
        }
    }

    private Attempt attempt(Request request) {
        prepare();
        InputFile file = request.found.file();
        try {
            Table table = Formats.open(file, sought, neighbours);
            Columns columns = Columns.match(
                    file.name(), table.names(), sought, table.sampling().keys());
            return new Attempt(
                    request.found,
                    OpenFile.of(file, table, columns, sought.allowsGaps(), splitBytes),
                    request.listIgnored ? List.copyOf(columns.ignored()) : List.of(),
                    null);
        } catch (NotDraws e) {
            return new Attempt(request.found, null, List.of(), e);
        } catch (InputException e) {
            if (!request.found.inFolder() || TABLE.matcher(file.baseName()).matches() || OpenFile.isPart(file)) {
                throw e;
            }
            return new Attempt(request.found, null, List.of(), new NotDraws(e));
        }
    }
}
