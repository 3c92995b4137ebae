package warpbridge.internal.policy;

import warpbridge.internal.warp.Warp;

/**
 * A bridge whose every point costs many evaluations, so that it takes only some of the draws.
 *
 * @param variance about the squared error that one point would give
 */
public record Paths(Warp warp, double variance) {}
