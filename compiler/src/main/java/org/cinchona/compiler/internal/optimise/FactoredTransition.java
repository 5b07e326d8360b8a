package org.cinchona.compiler.internal.optimise;

import java.util.List;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Variable;
import org.jspecify.annotations.Nullable;

/**
 * A transition in the form that the engines take: fixed factors times one driver, for each
 * individual in the source or in total.
 *
 * @param factors the fixed part of the written rate, then those of the probabilities
 * @param written the part of the written rate that changes
 * @param partners the count of the partners that the driver holds as a factor
 */
public record FactoredTransition(
    Expanded.Transition expanded,
    @Nullable Variable source,
    List<Node> factors,
    Node written,
    Node driver,
    @Nullable Node partners) {}
