package warpbridge.job.read;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import warpbridge.job.read.rows.Piece;
import warpbridge.job.read.rows.Segment;
import warpbridge.job.read.table.Slice;

/**
 * The files' slices, numbered and grouped into tasks.
 *
 * @param wholeFiles how many of the files are read to their ends; all, unless a preview stops early
 * @param share about how much of the input is read
 */
record TaskPlan(List<List<Piece>> tasks, int wholeFiles, double share) {
    /** Short files are read several to a task once there are more tasks than this. */
    private static final int MANY_TASKS = 256;

    /** Draws as text shrink about this much under gzip. It only sizes a preview. */
    private static final double TEXT_COMPRESSION = 2.5;

    static TaskPlan of(List<OpenFile> files, UnaryOperator<Segment> view, long splitBytes, long previewBytes) {
        long total = files.stream().mapToLong(open -> open.file().size()).sum();
        long budget = Math.min(splitBytes, total / MANY_TASKS);
        List<List<Piece>> tasks = new ArrayList<>();
        long inTask = 0;
        long taken = 0;
        int id = 0;
        for (int index = 0; index < files.size(); index++) {
            OpenFile open = files.get(index);
            for (Slice slice : open.slices()) {
                long size = open.file().size() / open.slices().size();
                boolean fits = (slice == open.slices().get(0) ? open.file().size() : size) <= previewBytes - taken;
                if (id > 0 && !fits) {
                    return new TaskPlan(tasks, index, (double) taken / total);
                }
                inTask += size;
                if (tasks.isEmpty() || inTask > budget) {
                    tasks.add(new ArrayList<>());
                    inTask = size;
                }
                Slice kept = size > previewBytes ? slice.leading(previewBytes) : slice;
                Segment segment =
                        new FileSegment(open.file(), kept, open.selection(), open.shape(), open.ownChain(index));
                tasks.get(tasks.size() - 1).add(new Piece(id++, index, view.apply(segment)));
                if (kept != slice) {
                    return new TaskPlan(tasks, index, previewBytes / TEXT_COMPRESSION / total);
                }
                taken += size;
            }
        }
        return new TaskPlan(tasks, files.size(), 1);
    }
}
