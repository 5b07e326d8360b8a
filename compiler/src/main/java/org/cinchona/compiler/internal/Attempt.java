package org.cinchona.compiler.internal;

import java.util.Optional;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.type.Typed;
import org.cinchona.grammar.internal.Diagnostics;

/** A model up to its expansion, with how its index fared. */
record Attempt(
    Typed typed,
    Expanded expanded,
    Nodes nodes,
    Diagnostics diagnostics,
    Optional<IndexAccount> account) {}
