package org.cinchona.compiler.internal.ir;

import java.util.BitSet;

/** Whether an axis of an individual, or of its partner, is in one of some states. */
public record StateTest(boolean partner, int axis, BitSet states) {}
