package org.cinchona.runtime.internal.request;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** Where work is done: on threads, or on a cluster. */
public interface Workers extends AutoCloseable {
  /** Returns how many pieces can run at once. */
  int width();

  /** Returns how long a piece should take, to be worth sending. */
  long grainNanos();

  /**
   * Starts a piece, and returns what waits for it.
   *
   * @param digest reduces the result, on some thread of this process
   */
  <R, T> Supplier<T> submit(Work<R> work, Function<R, T> digest);

  @Override
  void close();

  /** Does pieces of work, a few at a time, and hands over their results in order. */
  default <R> void forEach(Iterator<? extends Work<R>> pieces, Consumer<R> sink) {
    Deque<Supplier<R>> pending = new ArrayDeque<>();
    while (pieces.hasNext() || !pending.isEmpty()) {
      if (pieces.hasNext() && pending.size() < 4 * width()) {
        pending.add(submit(pieces.next(), result -> result));
      } else {
        sink.accept(pending.remove().get());
      }
    }
  }
}
