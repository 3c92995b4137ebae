package warpbridge.job.engine;

import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskContext$;
import org.apache.spark.util.TaskCompletionListener;
import warpbridge.internal.engine.Part;

/**
 * The items of a part as the iterator that a shuffle needs. The part runs on a thread of its own and stays a few items
 * ahead, so a row group that is larger than the heap can be shuffled. It ends with the task.
 */
final class PulledIterator<T> implements Iterator<T> {
    private static final int AHEAD = 64;

    private final BlockingQueue<Optional<T>> queue = new ArrayBlockingQueue<>(AHEAD);
    private volatile Throwable fault;
    private volatile boolean stopped;
    private T next;
    private boolean ended;

    PulledIterator(Part<T> part) {
        TaskContext task = TaskContext.get();
        Thread producer = new Thread(() -> produce(part, task), "warpbridge-read");
        producer.setDaemon(true);
        task.addTaskCompletionListener((TaskCompletionListener) done -> stop(producer));
        producer.start();
    }

    private void produce(Part<T> part, TaskContext task) {
        // A Dataset's rows are computed as they are pulled, and look for their task.
        TaskContext$.MODULE$.setTaskContext(task);
        try {
            part.forEach(item -> put(Optional.of(item)));
        } catch (CancellationException e) {
            return;
        } catch (Throwable e) {
            fault = e;
        }
        if (!stopped) {
            put(Optional.empty());
        }
    }

    private void put(Optional<T> item) {
        try {
            queue.put(item);
        } catch (InterruptedException e) {
            throw new CancellationException();
        }
    }

    private void stop(Thread producer) {
        stopped = true;
        producer.interrupt();
        try {
            producer.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public boolean hasNext() {
        if (next == null && !ended) {
            try {
                next = queue.take().orElse(null);
            } catch (InterruptedException e) {
                return ExceptionUtils.rethrow(e);
            }
            ended = next == null;
        }
        return ended && fault != null ? ExceptionUtils.<Boolean>rethrow(fault) : !ended;
    }

    @Override
    public T next() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        T item = next;
        next = null;
        return item;
    }
}
