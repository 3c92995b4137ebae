package warpbridge.run;

import java.io.Serializable;

/**
 * A sign of trouble.
 *
 * @param code a stable name for scripts
 * @param message the figure, its threshold and what to do
 * @param severity the verdict that this warning alone leads to
 */
public record Warning(String code, String message, Verdict severity) implements Serializable {}
