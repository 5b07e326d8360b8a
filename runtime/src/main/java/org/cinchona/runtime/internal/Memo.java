package org.cinchona.runtime.internal;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps the latest few results of some dear work. Threads that want the same one wait for it. */
public final class Memo<K, V> {
  private final class Entry {
    private @Nullable V value;

    synchronized V get(Supplier<V> work) {
      if (value == null) {
        value = work.get();
      }
      return value;
    }
  }

  private final Map<K, Entry> entries = new LinkedHashMap<>(4, 0.75f, true);
  private final int capacity;

  public Memo(int capacity) {
    this.capacity = capacity;
  }

  public V get(K key, Supplier<V> work) {
    return entry(key).get(work);
  }

  private synchronized Entry entry(K key) {
    Entry entry = entries.computeIfAbsent(key, unused -> new Entry());
    if (entries.size() > capacity) {
      entries.remove(entries.keySet().iterator().next());
    }
    return entry;
  }

  public synchronized void clear() {
    entries.clear();
  }
}
