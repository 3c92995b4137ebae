package warpbridge.run;

/** The bridge function of Meng and Wong (1996). */
public enum Bridge {
    OPTIMAL,
    GEOMETRIC,
    IMPORTANCE
}
