package org.cinchona.runtime;

/**
 * A scenario of a model.
 *
 * @param <M> the model's generated class
 */
@SuppressWarnings("UnusedTypeParameter") // It ties the name to its model at compile time.
public final class Scenario<M> extends Named {
  Scenario(int number, String name, String doc) {
    super(number, name, doc);
  }
}
