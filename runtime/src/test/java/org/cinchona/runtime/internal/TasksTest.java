package org.cinchona.runtime.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TasksTest {
  @Test
  void resultsAndTheFirstFaultAreInTheOrderOfTheTasks() {
    assertThat(Tasks.each(50, 3, i -> i)).isEqualTo(IntStream.range(0, 50).boxed().toList());
    assertThatThrownBy(
            () ->
                Tasks.each(
                    50,
                    3,
                    i -> {
                      if (i >= 20) {
                        throw new IllegalStateException("task " + i);
                      }
                      return i;
                    }))
        .hasMessage("task 20");
  }

  @Test
  void threadsThatWantOneResultMakeItOnceAndTheOldestIsForgotten() {
    Memo<Integer, Integer> memo = new Memo<>(2);
    AtomicInteger made = new AtomicInteger();
    assertThat(Tasks.each(20, 4, i -> memo.get(1, made::incrementAndGet))).containsOnly(1);
    assertThat(Stream.of(2, 1, 3, 1, 2).map(key -> memo.get(key, made::incrementAndGet)))
        .containsExactly(2, 1, 3, 1, 4);
  }
}
