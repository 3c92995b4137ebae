package warpbridge.run;

/** The form of the mixture's scale matrices. */
public enum Covariance {
    AUTO,
    DIAGONAL,
    FULL
}
