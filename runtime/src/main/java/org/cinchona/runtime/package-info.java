/**
 * The public API for running compiled models. Start from a generated class's {@code simulation()}.
 * Packages named {@code internal} are no part of it and may change in any release.
 */
@org.jspecify.annotations.NullMarked
package org.cinchona.runtime;
