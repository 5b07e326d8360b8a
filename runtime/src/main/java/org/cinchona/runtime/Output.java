package org.cinchona.runtime;

/**
 * An output of a model: one column of its results.
 *
 * @param <M> the model's generated class
 */
@SuppressWarnings("UnusedTypeParameter") // It ties the name to its model at compile time.
public final class Output<M> extends Named {
  Output(int number, String name, String doc) {
    super(number, name, doc);
  }
}
