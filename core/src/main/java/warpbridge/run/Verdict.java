package warpbridge.run;

/** How far a result can be trusted, from best to worst. */
public enum Verdict {
    OK,
    WARNING,
    UNRELIABLE
}
