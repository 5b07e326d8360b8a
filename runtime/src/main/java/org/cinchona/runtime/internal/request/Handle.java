package org.cinchona.runtime.internal.request;

/**
 * A class of the public API that stands for something internal. Other modules see that through
 * {@link Request#of} and {@link LoadedModel#of}, and users see no method of it.
 */
public abstract class Handle<T> {
  final T inside;

  protected Handle(T inside) {
    this.inside = inside;
  }
}
