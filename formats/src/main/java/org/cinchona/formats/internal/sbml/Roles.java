package org.cinchona.formats.internal.sbml;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.sbml.jsbml.ASTNode;
import org.sbml.jsbml.Compartment;
import org.sbml.jsbml.Event;
import org.sbml.jsbml.ExplicitRule;
import org.sbml.jsbml.InitialAssignment;
import org.sbml.jsbml.Model;
import org.sbml.jsbml.Reaction;
import org.sbml.jsbml.SBase;
import org.sbml.jsbml.Species;
import org.sbml.jsbml.SpeciesReference;

/** What each id of an SBML model is, and what changes it. An element without math has no effect. */
final class Roles {
  /** A species' part in a reaction. {@code sign} is -1 for a reactant. */
  record Participant(Reaction reaction, SpeciesReference reference, int sign) {}

  final Model model;
  final XmlCheck screen;
  final Map<String, SBase> values = new LinkedHashMap<>();
  final Map<String, ExplicitRule> assignments = new HashMap<>();
  final Map<String, ExplicitRule> rates = new HashMap<>();
  final Map<String, InitialAssignment> starts = new HashMap<>();
  final Set<String> setByEvents = new HashSet<>();

  /** By species, for those that reactions change. */
  final Map<String, List<Participant>> parts = new LinkedHashMap<>();

  private final Map<String, Boolean> fixed = new HashMap<>();

  Roles(Model model, XmlCheck screen) {
    this.model = model;
    this.screen = screen;
    Stream.<List<? extends SBase>>of(
            model.getListOfCompartments(),
            model.getListOfParameters(),
            model.getListOfSpecies(),
            model.getListOfReactions())
        .flatMap(List::stream)
        .forEach(this::declare);
    model.getListOfReactions().stream()
        .flatMap(Roles::partsOf)
        .map(Participant::reference)
        .filter(SBase::isSetId)
        .forEach(this::declare);
    model.getListOfSpecies().forEach(this::compartmentOf);
    model.getListOfRules().stream()
        .map(ExplicitRule.class::cast)
        .filter(ExplicitRule::isSetMath)
        .forEach(
            rule -> {
              boolean ruled =
                  assignments.containsKey(rule.getVariable())
                      || rates.containsKey(rule.getVariable());
              (rule.isRate() ? rates : assignments)
                  .put(target(rule.getVariable(), rule, ruled), rule);
            });
    model.getListOfInitialAssignments().stream()
        .filter(InitialAssignment::isSetMath)
        .forEach(
            start ->
                starts.put(
                    target(
                        start.getVariable(),
                        start,
                        starts.containsKey(start.getVariable())
                            || assignments.containsKey(start.getVariable())),
                    start));
    for (Event event : model.getListOfEvents()) {
      event.getListOfEventAssignments().stream()
          .filter(action -> action.isSetMath())
          .forEach(
              action ->
                  setByEvents.add(
                      target(
                          action.getVariable(),
                          action,
                          assignments.containsKey(action.getVariable()))));
    }
    model.getListOfReactions().stream()
        .filter(Roles::hasRate)
        .flatMap(Roles::partsOf)
        .forEach(this::addPart);
  }

  private void declare(SBase element) {
    if (!element.isSetId()) {
      throw screen.fault(element, "this " + element.getElementName() + " has no id", "give it one");
    }
    values.put(element.getId(), element);
  }

  static boolean hasRate(Reaction reaction) {
    return reaction.isSetKineticLaw() && reaction.getKineticLaw().isSetMath();
  }

  static Stream<Participant> partsOf(Reaction reaction) {
    return Stream.concat(
        reaction.getListOfReactants().stream()
            .map(reference -> new Participant(reaction, reference, -1)),
        reaction.getListOfProducts().stream()
            .map(reference -> new Participant(reaction, reference, 1)));
  }

  private void addPart(Participant part) {
    Species species = find(Species.class, part.reference().getSpecies(), part.reference());
    if (!species.getBoundaryCondition()) {
      String id = species.getId();
      if (species.getConstant() || assignments.containsKey(id) || rates.containsKey(id)) {
        throw screen.fault(
            part.reference(),
            "a reaction changes '" + id + "', which is constant or has a rule",
            "give the species boundaryCondition=\"true\"");
      }
      parts.computeIfAbsent(id, key -> new ArrayList<>()).add(part);
    }
  }

  <T extends SBase> T find(Class<T> kind, String id, SBase from) {
    SBase found = values.get(id);
    if (!kind.isInstance(found)) {
      throw screen.fault(
          from,
          "there is no "
              + (kind == SBase.class ? "value" : kind.getSimpleName().toLowerCase(Locale.ROOT))
              + " with the id '"
              + id
              + "'",
          "mend its spelling, or declare it");
    }
    return kind.cast(found);
  }

  private String target(String id, SBase setter, boolean taken) {
    if (find(SBase.class, id, setter) instanceof Reaction || taken) {
      throw screen.fault(
          setter, "'" + id + "' already gets its value elsewhere", "remove one of the two");
    }
    return id;
  }

  Compartment compartmentOf(Species species) {
    return find(Compartment.class, species.getCompartment(), species);
  }

  /** Tells whether an id in a formula means a concentration. */
  boolean isConcentration(SBase element) {
    if (!(element instanceof Species species) || species.getHasOnlySubstanceUnits()) {
      return false;
    }
    Compartment around = compartmentOf(species);
    return around.getSpatialDimensions() != 0 || (model.getLevel() > 2 && hasSize(around));
  }

  boolean hasSize(Compartment around) {
    return around.isSetSize()
        || starts.containsKey(around.getId())
        || assignments.containsKey(around.getId());
  }

  /** Tells whether a value is known before a run and stays so, as a parameter must be. */
  boolean isFixed(String id) {
    Boolean known = fixed.putIfAbsent(id, false);
    if (known == null) {
      SBase element = values.get(id);
      known =
          element != null
              && !(element instanceof Reaction)
              && !assignments.containsKey(id)
              && !rates.containsKey(id)
              && !setByEvents.contains(id)
              && !parts.containsKey(id)
              && (!starts.containsKey(id) || isFixed(starts.get(id).getMath()))
              && !(element instanceof Species species && !isFixed(species.getCompartment()));
      fixed.put(id, known);
    }
    return known;
  }

  private boolean isFixed(ASTNode node) {
    return switch (node.getType()) {
      case NAME -> isFixed(node.getName());
      case NAME_TIME, FUNCTION_RATE_OF, FUNCTION_DELAY, FUNCTION -> false;
      default -> node.getChildren().stream().allMatch(this::isFixed);
    };
  }
}
