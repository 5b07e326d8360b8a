package org.cinchona.compiler.internal.ir;

import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;

/** Nodes in the order of their adding, in a quarter of the memory of a linked hash set. */
public final class NodeSet extends AbstractSet<Node> {
  private final List<Node> nodes = new ArrayList<>();

  /** An open hash table of the nodes' numbers from 1. */
  private int[] table = new int[8];

  private int placeOf(int entry) {
    int place = (entry * 0x9E3779B1) >>> Integer.numberOfLeadingZeros(table.length - 1);
    while (table[place] != 0 && table[place] != entry) {
      place = (place + 1) & (table.length - 1);
    }
    return place;
  }

  @Override
  public boolean contains(Object other) {
    return other instanceof Node node && table[placeOf(node.number() + 1)] != 0;
  }

  @Override
  public boolean add(Node node) {
    int place = placeOf(node.number() + 1);
    if (table[place] != 0) {
      return false;
    }
    table[place] = node.number() + 1;
    nodes.add(node);
    if (2 * nodes.size() > table.length) {
      table = new int[2 * table.length];
      nodes.forEach(each -> table[placeOf(each.number() + 1)] = each.number() + 1);
    }
    return true;
  }

  @Override
  public Iterator<Node> iterator() {
    return Collections.unmodifiableList(nodes).iterator();
  }

  @Override
  public int size() {
    return nodes.size();
  }
}
