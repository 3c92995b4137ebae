package warpbridge.run;

/** Which draws fit the mixture and which are bridged. */
public enum Split {
    /** Each later part of a chain is bridged with a mixture fitted on what came before it. */
    FORWARD,
    /** The paper's two halves, each bridged with a mixture fitted on the other. */
    HALVES,
    /** All the draws fit the mixture and all are bridged. This is biased, and is there for study. */
    NONE
}
