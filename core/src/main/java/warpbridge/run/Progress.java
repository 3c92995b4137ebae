package warpbridge.run;

/** Hears how a run advances. Calls may come from any of the driver's threads. */
@FunctionalInterface
public interface Progress {
    /** Reports nothing. */
    Progress SILENT = (stage, fraction) -> {};

    /** The named stage has come to this fraction, from 0 to 1. */
    void report(String stage, double fraction);
}
