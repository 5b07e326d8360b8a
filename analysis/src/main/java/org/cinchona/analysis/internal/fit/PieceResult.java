package org.cinchona.analysis.internal.fit;

import java.io.Serializable;

/**
 * What one piece of a fit gives back, and the checkpoint keeps.
 *
 * @param fault the message of the first failure, or nothing
 */
record PieceResult(double[][] rows, int tries, int failures, String fault)
    implements Serializable {}
