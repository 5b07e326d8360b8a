package org.cinchona.compiler.internal.ir;

import org.cinchona.grammar.internal.Span;

/** Marks a switch that counts whole periods since a start, as {@code floor} of the time does. */
public record Periods(Span span) {}
