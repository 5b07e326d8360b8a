package org.cinchona.runtime.internal.request;

import java.io.Serializable;

/** A piece of a command's work. It gives the same result on any thread or machine. */
public interface Work<R> extends Serializable {
  R run(LoadedModel model);
}
