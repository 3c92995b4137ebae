package warpbridge.run;

/** Hears how a run advances. Calls may come from any of the driver's threads. */
@FunctionalInterface
public interface Progress {
    /** Reports nothing. */
    Progress SILENT = (stage, fraction) -> {};

    /** The named stage has come to this fraction, from 0 to 1. */
    void report(String stage, double fraction);

    /**
     * The next stage takes the run from one share of its planned evaluations to another, in so many jobs. The run may end sooner, or go
     * on to reach a target error.
     */
    default void planned(double from, double to, int jobs) {}

    /** The estimate of log c from the folds that have been bridged so far, before any check. */
    default void estimate(double value, double standardError) {}
}
