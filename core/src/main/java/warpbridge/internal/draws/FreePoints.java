package warpbridge.internal.draws;

/**
 * Draws in free coordinates.
 *
 * @param moved how many values had been rounded onto a bound, and were moved inside
 */
public record FreePoints(double[][] points, int moved) {}
