package warpbridge.internal.kernel;

/** What this JVM and processor can do, found without the cost of starting the Vector API. */
final class Machine {
    private static final String MODULE = "jdk.incubator.vector";
    private static final boolean HAS_MODULE =
            ModuleLayer.boot().findModule(MODULE).isPresent();
    private static final Integer CHOSEN_LANES = Integer.getInteger("warpbridge.lanes");

    /** The doubles in a vector, or 1 where vectors cannot be used. */
    static final int LANES = lanes();

    private Machine() {}

    private static int lanes() {
        if (!HAS_MODULE) {
            return 1;
        }
        if (CHOSEN_LANES != null) {
            if (Integer.bitCount(CHOSEN_LANES) != 1 || CHOSEN_LANES > 8 || CHOSEN_LANES < 1) {
                throw new IllegalArgumentException("-Dwarpbridge.lanes must be 1, 2, 4 or 8, not " + CHOSEN_LANES);
            }
            return CHOSEN_LANES;
        }
        try {
            Class<?> shape = Class.forName(MODULE + ".VectorShape");
            Object preferred = shape.getMethod("preferredShape").invoke(null);
            int lanes = (int) shape.getMethod("vectorBitSize").invoke(preferred) / Double.SIZE;
            // An x86 with narrow vectors may lack a fused multiply-add, which Java then does with BigDecimal.
            boolean fused = lanes >= 4 || "aarch64".equals(System.getProperty("os.arch"));
            return fused ? Math.min(8, Integer.highestOneBit(lanes)) : 1;
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("This JVM's Vector API is unknown. Run with -Dwarpbridge.lanes=1.", e);
        }
    }

    /** Why vectors are not in use. */
    static String obstacle() {
        if (!HAS_MODULE) {
            return "start Java with --add-modules " + MODULE + " for the vector kernels";
        }
        return CHOSEN_LANES != null ? "chosen by -Dwarpbridge.lanes" : "vectors need AVX2 or 64-bit ARM";
    }

    /** {@code a * b + c}, rounded as the vector kernels round it wherever they can run. */
    static double fma(double a, double b, double c) {
        return LANES > 1 ? Math.fma(a, b, c) : a * b + c;
    }
}
