package warpbridge.internal.fit;

/** The matrix Q toward which the M-step pulls each component's scale. */
public enum ScalePrior {
    /** The squared interquartile ranges, as in section 4.1 of Wang, Jones and Meng (2022). */
    INTERQUARTILE,
    /**
     * A small multiple of the components' pooled scale; a full matrix also gets one more draw of the pooled shape. Unlike
     * the interquartile ranges, it does not swamp a narrow mode or a strong correlation.
     */
    POOLED
}
