package org.cinchona.analysis.internal;

import java.io.Serializable;
import org.cinchona.runtime.internal.fault.Fault;
import org.jspecify.annotations.Nullable;

/**
 * What one piece of work gives back, and the checkpoint keeps.
 *
 * @param fault the first failure
 */
public record PieceResult(double[][] rows, int tries, int failures, @Nullable Fault fault)
    implements Serializable {}
