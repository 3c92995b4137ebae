package warpbridge.internal.math;

/**
 * Random numbers by key. A key is built from the seed, a purpose and a place, never from a task or a partition, so a
 * retried task or another cluster draws the same numbers. The mixing function is SplitMix64's.
 */
public final class RandomKeys {
    private RandomKeys() {}

    public static long of(long seed, String purpose) {
        return at(at(0, seed), purpose.hashCode());
    }

    /** The key of one place under another key. Its bits are random, too. */
    public static long at(long key, long place) {
        long z = key + (place + 1) * 0x9e3779b97f4a7c15L;
        z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9L;
        z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
        return z ^ (z >>> 31);
    }

    /** Uniform between 0 and 1, and never either. */
    public static double uniform(long key, long place) {
        return ((at(key, place) >>> 12) + 0.5) * 0x1p-52;
    }
}
