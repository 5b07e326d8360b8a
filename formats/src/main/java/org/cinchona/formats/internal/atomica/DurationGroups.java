package org.cinchona.formats.internal.atomica;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/** The timed compartments, and the junctions among them, by the parameter that ends their stay. */
final class DurationGroups {
  private static final int MAX_SLOTS = 1000;

  private final Framework framework;
  private final Map<Quantity, Quantity> groups = new HashMap<>();
  private final Map<Quantity, Map<String, Double>> stays = new HashMap<>();
  private final double step;

  DurationGroups(Framework framework, Databook databook, double step) {
    this.framework = framework;
    this.step = step;
    for (Framework.Link link : framework.links) {
      Quantity parameter = link.parameter();
      if (parameter != null && parameter.isTimed() && groups.put(link.from(), parameter) != null) {
        throw link.from()
            .fault("'" + link.from().code() + "' has two timed ways out", "keep one of them");
      }
    }
    for (Quantity group : framework.all(Quantity.Kind.PARAMETER)) {
      for (String member :
          groups.containsValue(group) ? databook.members(group.type()) : List.<String>of()) {
        double stay = Constant.of(group, framework, databook, member);
        stays.computeIfAbsent(group, unused -> new LinkedHashMap<>()).put(member, stay);
        if (!(stay * group.timescale() / step <= MAX_SLOTS)) {
          throw group.fault(
              "the stay '"
                  + group.code()
                  + "' passes the limit of "
                  + MAX_SLOTS
                  + " steps in '"
                  + member
                  + "'",
              "take a longer --step, or make it a plain duration");
        }
      }
    }
    for (Framework.Link link : framework.links) {
      if (link.isFlush()
          && ends(link.to(), true).stream()
              .anyMatch(end -> Objects.equals(groups.get(end), link.parameter()))) {
        throw link.from()
            .fault(
                "the timed way out of '"
                    + link.from().code()
                    + "' leads back into its own duration group",
                "lead it to a compartment outside the group");
      }
    }
    framework.all(Quantity.Kind.COMPARTMENT).stream()
        .filter(part -> part.is("junction"))
        .forEach(this::place);
  }

  /** Returns the first compartments that are no junction, downstream or upstream. */
  private Set<Quantity> ends(Quantity start, boolean downstream) {
    if (!start.is("junction")) {
      return Set.of(start);
    }
    return framework.links.stream()
        .filter(link -> (downstream ? link.from() : link.to()).equals(start))
        .flatMap(link -> ends(downstream ? link.to() : link.from(), downstream).stream())
        .collect(Collectors.toSet());
  }

  private void place(Quantity junction) {
    Set<Quantity> upstream = ends(junction, false);
    Set<Quantity> before = groupsOf(upstream);
    Set<Quantity> after = groupsOf(ends(junction, true));
    if (!Collections.disjoint(before, after)) {
      if (before.size() > 1
          || !before.equals(after)
          || !upstream.stream().allMatch(groups::containsKey)) {
        throw junction.fault(
            "the junction '"
                + junction.code()
                + "' joins a duration group to itself, and to others too",
            "give that group a junction of its own");
      }
      groups.put(junction, before.iterator().next());
    }
  }

  private Set<Quantity> groupsOf(Set<Quantity> compartments) {
    return compartments.stream()
        .map(groups::get)
        .filter(Objects::nonNull)
        .collect(Collectors.toSet());
  }

  boolean holds(Quantity compartment) {
    return groups.containsKey(compartment);
  }

  boolean keepsClock(Framework.Link link) {
    return holds(link.from()) && Objects.equals(groups.get(link.from()), groups.get(link.to()));
  }

  /** Tells whether those who pass a junction may come to a timed compartment. */
  boolean leadsToTimed(Quantity junction) {
    return junction.is("junction") && ends(junction, true).stream().anyMatch(this::holds);
  }

  /** Returns a timed parameter's value in each population, and nothing for any other. */
  Map<String, Double> stays(Quantity parameter) {
    return stays.getOrDefault(parameter, Map.of());
  }

  /** Returns the steps of a compartment's stay in each population. */
  Map<String, Integer> slots(Quantity compartment) {
    Quantity group = groups.getOrDefault(compartment, compartment);
    double timescale = group.timescale() == 1 ? 1 : group.cell("Timescale").unrounded();
    Map<String, Integer> slots = new LinkedHashMap<>();
    stays(group)
        .forEach(
            (member, stay) ->
                slots.put(member, (int) Math.max(1, Math.ceil(stay * timescale / step))));
    return slots;
  }

  int mostSlots(Quantity compartment) {
    return slots(compartment).values().stream().max(Integer::compare).orElse(0);
  }
}
