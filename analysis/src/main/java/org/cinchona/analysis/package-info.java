/**
 * The public API for asking questions of a model: sensitivity, sweeps, uncertainty and histories.
 */
@org.jspecify.annotations.NullMarked
package org.cinchona.analysis;
