package org.cinchona.runtime.internal.link;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.fault.Site;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.Home;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;

/**
 * Finds what ties all the members of a block into one run. National state does not, if no member
 * changes it and chance has no part in it: each member can then keep a copy.
 */
final class SharedState {
  private final Block block;
  private final ModelTables tables;
  private final List<String> reasons = new ArrayList<>();

  SharedState(Block block) {
    this.block = block;
    tables = block.tables;
    Slots slots = block.slots;
    Set<Integer> totals =
        Arrays.stream(tables.startTables().totals()).boxed().collect(Collectors.toSet());
    IntStream.range(slots.continuous(), slots.active())
        .filter(slot -> block.homeOf(slot).isNational() && !totals.contains(slot))
        .forEach(
            slot -> reasons.add("through the count '" + tables.variables().get(slot).name() + "'"));
    for (int transition = 0; transition < tables.transitions().size(); transition++) {
      note(
          changesNation(
              block.transitionHomes[transition], tables.transitions().changesOf(transition)),
          tables.declarations().get(tables.transitions().declaration()[transition]).site());
    }
    tables
        .startTables()
        .targets()
        .forEach(
            target ->
                note(
                    block.homeOf(slots.firstParameter() + target.parameter()).isNational(),
                    target.site()));
    if (IntStream.range(0, slots.size())
        .anyMatch(
            slot ->
                block.homeOf(slot).other() != Home.NONE
                    && (slot < slots.firstParameter() || slots.is(Slots.ROW_MEAN, slot)))) {
      reasons.add("through a delay or a time that is for each pair");
    }
    EventTables events = tables.eventTables();
    checkActions(events.start(), Home.NATIONAL);
    checkLinks(events.steps().links());
    for (int i = 0; i < events.events().size(); i++) {
      EventTables.Event event = events.events().get(i);
      Home home = homeOfEvent(i);
      note(home.isNational() && event.priority().slot() >= 0 && events.draws(), event.site());
      checkActions(event.actions(), home);
      event.moves().forEach(moves -> moves.transitions().forEach(this::checkLinks));
    }
  }

  Optional<String> reason() {
    return reasons.stream().findFirst();
  }

  static String placeOf(Site site) {
    return site.file() + ":" + site.line();
  }

  private void note(boolean ties, Site site) {
    if (ties) {
      reasons.add("through " + placeOf(site));
    }
  }

  private Home homeOfEvent(int number) {
    return block.shape.homes().get(block.shape.eventHomes()[number]);
  }

  private boolean changesNation(Home home, int[] changes) {
    return !home.isNational()
        && Arrays.stream(Buckets.firsts(changes))
            .anyMatch(slot -> block.homeOf(slot).isNational() && !block.isAlias(slot));
  }

  private void checkLinks(EventTables.Links links) {
    for (EventTables.Group group : links.groups()) {
      for (int link = 0; link < group.weights().length; link++) {
        int[] changed = Buckets.firsts(group.changes()[link]);
        Home home = block.homeOf(group.weights()[link]).with(block.homeOf(changed));
        note(
            home.other() != Home.NONE
                || Arrays.stream(changed).anyMatch(block::isAlias)
                || changesNation(home, group.changes()[link]),
            links.origins().get(group.origins()[link]).site());
      }
    }
  }

  private void checkActions(List<EventTables.Action> actions, Home within) {
    for (EventTables.Action action : actions) {
      Home inner =
          action.verb() == EventTables.Verb.FOR
              ? within.with(block.homeOf(action.values()))
              : within;
      note(
          switch (action.verb()) {
            case STOP, REJECT -> true;
            case DRAW -> block.homeOf(action.target()).isNational();
            case ASSIGN ->
                block.isAlias(action.target())
                    || (!within.isNational() && block.homeOf(action.target()).isNational());
            case CALL -> !within.isNational() && homeOfEvent(action.target()).isNational();
            case FOR -> inner.other() != Home.NONE;
            case IF, WHILE -> false;
          },
          action.site());
      checkActions(action.body(), inner);
      checkActions(action.otherwise(), inner);
    }
  }
}
