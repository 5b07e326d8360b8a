package org.cinchona.runtime.internal.parts;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.cinchona.runtime.internal.link.Handover;
import org.cinchona.runtime.internal.link.Linker;
import org.cinchona.runtime.internal.link.Placement;
import org.cinchona.runtime.internal.link.Zeros;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.MemberClasses;
import org.cinchona.runtime.internal.start.Pasts;
import org.jspecify.annotations.Nullable;

/**
 * Some members that touch no others, as a model of their own: the block with their data. Its
 * outputs are what the whole model's outputs need of it, or with all members those outputs
 * themselves.
 */
public final class Part {
  /** A message names so many of its members. */
  private static final int NAMED = 3;

  private final Placement whole;
  private final Zeros zeros;
  private final int[] members;
  private final boolean kept;
  private final Pasts pasts;
  private final int[] parameters;
  private final int[] read;
  private final int[] targets;
  private final Map<Integer, Integer> imports;
  private @Nullable LinkedModel model;

  /**
   * {@code inputs} are the block's slots that a run reads. Unless it is {@code kept}, it is linked
   * anew for each use.
   */
  Part(Placement whole, Zeros zeros, int[] members, BitSet inputs, boolean kept) {
    this.whole = whole;
    this.zeros = zeros;
    this.members = members;
    this.kept = kept;
    pasts = kept ? new Pasts() : Pasts.ofTheLatest();
    Handover handover = new Handover(placement());
    parameters = handover.parametersIn(whole);
    read = handover.parametersIn(whole, inputs);
    targets = handover.exportsIn(whole);
    imports = handover.importsFrom(whole);
  }

  public Placement placement() {
    return Placement.ofRuns(whole.block, members);
  }

  public synchronized LinkedModel model() {
    LinkedModel linked = model != null ? model : Linker.link(placement(), zeros);
    model = kept ? linked : null;
    return linked;
  }

  public Pasts pasts() {
    return pasts;
  }

  /** Returns its members' places in their set. */
  public List<Integer> members() {
    return Arrays.stream(members).boxed().toList();
  }

  /** Returns how many variables it has. */
  public int size() {
    return placement().variables();
  }

  /** Returns words such as "district d007". */
  public String name() {
    MemberClasses all = whole.block.members;
    return Arrays.stream(members)
        .limit(NAMED)
        .mapToObj(all.names()::get)
        .collect(
            Collectors.joining(
                ", ",
                all.set() + " ",
                members.length > NAMED ? " and " + (members.length - NAMED) + " more" : ""));
  }

  /**
   * Returns the seed of its own streams. It follows from a member's name, so other members come and
   * go without changing it.
   */
  public long seed(long ofTheWhole) {
    long seed = ofTheWhole;
    for (char letter :
        members.length == whole.members.length
            ? new char[0]
            : whole.block.members.names().get(members[0]).toCharArray()) {
      seed = new SplittableRandom(seed + letter).nextLong();
    }
    return seed;
  }

  /** Returns the whole model's slot of each of its outputs. Callers do not change them. */
  public int[] targets() {
    return targets;
  }

  /** Returns the whole model's number for each of its parameters. Callers do not change them. */
  public int[] parameters() {
    return parameters;
  }

  /** Returns the whole model's numbers of those that its runs read. */
  public int[] parametersRead() {
    return read;
  }

  /** Returns, under its own numbers, those of some values by parameter number that it has. */
  public Map<Integer, Double> own(Map<Integer, Double> values) {
    Map<Integer, Double> own = new HashMap<>();
    for (int i = 0; i < parameters.length && !values.isEmpty(); i++) {
      Double value = values.get(parameters[i]);
      if (value != null) {
        own.put(i, value);
      }
    }
    return own;
  }

  /** Returns, as settings, what it reads of other members among the whole model's fixed values. */
  public Map<Integer, Double> imported(double[] fixed) {
    Map<Integer, Double> settings = new HashMap<>();
    imports.forEach((parameter, slot) -> settings.put(parameter, fixed[slot]));
    return settings;
  }
}
