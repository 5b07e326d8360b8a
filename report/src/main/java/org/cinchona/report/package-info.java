/** The public API for writing results and their report to a folder. */
@org.jspecify.annotations.NullMarked
package org.cinchona.report;
