package org.cinchona.runtime;

/**
 * A parameter of a model, for one member where it has a subscript.
 *
 * @param <M> the model's generated class
 */
@SuppressWarnings("UnusedTypeParameter") // It ties the name to its model at compile time.
public final class Parameter<M> extends Named {
  Parameter(int number, String name, String doc) {
    super(number, name, doc);
  }
}
