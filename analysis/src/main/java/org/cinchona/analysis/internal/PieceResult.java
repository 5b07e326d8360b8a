package org.cinchona.analysis.internal;

import java.io.Serializable;

/**
 * What one piece of work gives back, and the checkpoint keeps.
 *
 * @param fault the message of the first failure, or nothing
 */
public record PieceResult(double[][] rows, int tries, int failures, String fault)
    implements Serializable {}
