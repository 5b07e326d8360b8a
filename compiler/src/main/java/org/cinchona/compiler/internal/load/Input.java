package org.cinchona.compiler.internal.load;

/** A file that was read: where it is from here, its name on any machine, and its hash. */
public record Input(String location, String portableName, String sha256) {}
