package org.cinchona.formats.internal.sbml;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.cinchona.formats.internal.CinText;
import org.cinchona.formats.internal.Translation;
import org.sbml.jsbml.ASTNode;
import org.sbml.jsbml.Compartment;
import org.sbml.jsbml.Event;
import org.sbml.jsbml.EventAssignment;
import org.sbml.jsbml.FunctionDefinition;
import org.sbml.jsbml.MathContainer;
import org.sbml.jsbml.Model;
import org.sbml.jsbml.Parameter;
import org.sbml.jsbml.SBase;
import org.sbml.jsbml.Species;
import org.sbml.jsbml.SpeciesReference;

/** Writes an SBML model as text for people to read and edit. */
public final class SbmlImport {
  private final CinText text = new CinText();
  private final Model model;
  private final List<String> notes;
  private final Roles roles;
  private final Maths maths;
  private final ReactionText reactions;

  private SbmlImport(XmlCheck screen, Model model) {
    this.model = model;
    notes = screen.notes;
    roles = new Roles(model, screen);
    maths = new Maths(roles, text);
    reactions = new ReactionText(roles, maths, text);
  }

  /** Translates a file's text. Its name is for messages. */
  public static Translation translate(String file, String xml) {
    XmlCheck screen = new XmlCheck(file);
    return new SbmlImport(screen, screen.read(xml)).write();
  }

  private Translation write() {
    text.doc(model.getName())
        .line("model " + CinText.title(model.getId()))
        .gap()
        .comment(
            "From SBML. Time and all values are in the model's own units, which are not checked.")
        .comment(
            "A species' name is its amount. Infinities and NaN pass through formulas as they do in"
                + " SBML.")
        .line("simulate { engine = ode }");
    Map.of(
            "Compartment sizes",
            Compartment.class,
            "Parameters",
            Parameter.class,
            "Species",
            Species.class,
            "Stoichiometries",
            SpeciesReference.class)
        .entrySet()
        .stream()
        .sorted(Map.Entry.comparingByKey())
        .forEach(
            group ->
                section(
                    group.getKey(),
                    roles.values.values().stream().filter(group.getValue()::isInstance).toList(),
                    this::declare));
    if (model.getReactionCount() > 0) {
      reactions.write();
    }
    section("Events", model.getListOfEvents(), this::event);
    section("Functions", model.getListOfFunctionDefinitions(), this::function);
    section(
        "MathML's functions",
        maths.operators.used,
        definition -> text.line("function " + definition));
    section(
        "Columns",
        roles.values.values().stream()
            .sorted(Comparator.comparing(element -> !(element instanceof Species)))
            .toList(),
        this::columns);
    section("Notes", notes, text::comment);
    return new Translation(Map.of(Translation.MODEL, text.toString()), notes);
  }

  private <T> void section(String title, Collection<T> items, Consumer<T> writer) {
    if (!items.isEmpty()) {
      text.section(title);
      items.forEach(writer);
    }
  }

  private String state(SBase element) {
    return maths.hasRuledConcentration(element)
        ? maths.derived(element.getId(), "concentration")
        : maths.name(element.getId());
  }

  private void declare(SBase element) {
    String id = element.getId();
    MathContainer rule = roles.assignments.get(id);
    text.doc(element.getName().equals(id) ? "" : element.getName());
    if (rule != null) {
      text.line("let " + state(element) + " = " + maths.of(rule).text());
    } else {
      text.line(word(element) + " " + state(element) + " = " + start(element).text());
    }
    MathContainer rate = roles.rates.get(id);
    if (rate != null) {
      text.line("rate of " + state(element) + " = " + maths.of(rate).text());
    }
    if (maths.hasRuledConcentration(element)) {
      text.line(
          "let "
              + maths.name(id)
              + " = "
              + Code.atom(state(element)).times(maths.size(element)).text());
    }
  }

  private String word(SBase element) {
    String id = element.getId();
    if (roles.isFixed(id)) {
      return element instanceof SpeciesReference && !roles.starts.containsKey(id) ? "let" : "param";
    }
    return roles.parts.containsKey(id) && reactions.uncountable.isEmpty()
        ? "compartment"
        : "variable";
  }

  private Code start(SBase element) {
    MathContainer given = roles.starts.get(element.getId());
    if (given != null) {
      return maths
          .of(given)
          .times(maths.hasRuledConcentration(element) ? Code.ONE : maths.scale(element));
    }
    if (element instanceof Species species) {
      if (species.isSetInitialConcentration()) {
        return maths
            .number(species.getInitialConcentration())
            .times(maths.hasRuledConcentration(element) ? Code.ONE : maths.size(species));
      }
      return (species.isSetInitialAmount()
              ? maths.number(species.getInitialAmount())
              : assumed(element, 0))
          .over(maths.hasRuledConcentration(element) ? maths.size(species) : Code.ONE);
    }
    if (element instanceof Compartment around) {
      return around.isSetSize() ? maths.number(around.getSize()) : assumed(element, 1);
    }
    if (element instanceof Parameter parameter) {
      return parameter.isSetValue()
          ? maths.number(parameter.getValue())
          : assumed(element, Double.NaN);
    }
    return maths.written((SpeciesReference) element);
  }

  private Code assumed(SBase element, double value) {
    notes.add(
        "The "
            + element.getElementName()
            + " '"
            + element.getId()
            + "' has no value, so it starts at "
            + CinText.number(value)
            + ".");
    return maths.number(value);
  }

  private void function(FunctionDefinition function) {
    if (!function.isSetMath()
        || function.getMath().getChildCount() == 0
        || maths.readsRate(function.getMath(), new HashSet<>())) {
      return;
    }
    List<ASTNode> parts = function.getMath().getChildren();
    Map<String, String> formals = new LinkedHashMap<>();
    parts
        .subList(0, parts.size() - 1)
        .forEach(formal -> formals.put(formal.getName(), maths.name(formal.getName())));
    text.doc(function.getName())
        .line(
            "function "
                + maths.functionName(function.getId())
                + "("
                + String.join(", ", formals.values())
                + ") = "
                + maths
                    .of(new Maths.Bound(parts.get(parts.size() - 1), function, formals, Map.of()))
                    .text());
  }

  private void event(Event event) {
    String name = event.isSetId() ? event.getId() : text.fresh("event");
    if (!event.isSetTrigger() || !event.getTrigger().isSetMath()) {
      notes.add("The event '" + name + "' has no trigger, so it never fires.");
      return;
    }
    text.gap()
        .doc(event.getName())
        .line(
            "event "
                + CinText.name(name)
                + " when "
                + maths.of(event.getTrigger()).condition().text()
                + (event.isSetDelay() && event.getDelay().isSetMath()
                    ? " after " + maths.of(event.getDelay()).text()
                    : "")
                + (event.isSetPriority() && event.getPriority().isSetMath()
                    ? " priority " + maths.of(event.getPriority()).text()
                    : "")
                + (!event.getTrigger().isSetInitialValue() || event.getTrigger().getInitialValue()
                    ? " not initially"
                    : "")
                + (event.getTrigger().isSetPersistent() && !event.getTrigger().getPersistent()
                    ? " transient"
                    : "")
                + " {");
    String moment =
        !event.isSetUseValuesFromTriggerTime() || event.getUseValuesFromTriggerTime()
            ? "triggered"
            : "before";
    for (EventAssignment action : event.getListOfEventAssignments()) {
      if (action.isSetMath()) {
        SBase target = roles.find(SBase.class, action.getVariable(), action);
        Code value =
            action.getMath().isNumber()
                ? maths.of(action)
                : Code.call(moment, List.of(maths.of(action)));
        Code scale = maths.hasRuledConcentration(target) ? Code.ONE : maths.scale(target);
        text.line(
            "  "
                + state(target)
                + " = "
                + value
                    .times(
                        scale.equals(Code.ONE) || roles.isFixed(((Species) target).getCompartment())
                            ? scale
                            : before(scale))
                    .text()
                + ",");
      }
    }
    // When a compartment's size jumps, the amounts in it stay.
    model.getListOfSpecies().stream()
        .filter(
            species ->
                maths.hasRuledConcentration(species)
                    && roles.rates.containsKey(species.getId())
                    && !roles.isFixed(species.getCompartment()))
        .forEach(
            species ->
                text.line(
                    "  "
                        + state(species)
                        + " = "
                        + Code.atom(state(species))
                            .times(before(maths.size(species)))
                            .over(maths.size(species))
                            .text()
                        + ","));
    text.line("}");
  }

  private static Code before(Code value) {
    return Code.call("before", List.of(value));
  }

  private void columns(SBase element) {
    String id = element.getId();
    boolean taken = id.matches("time|run|scenario|stochastic");
    if (taken) {
      notes.add("The column of '" + id + "' is " + maths.name(id) + ", since that name is taken.");
    }
    text.doc(element.getName().equals(id) ? "" : element.getName())
        .line("output " + (taken ? maths.name(id) : CinText.name(id)) + " = " + maths.name(id));
    if (element instanceof Species) {
      text.line(
          "output `"
              + id
              + ".concentration` = "
              + (maths.hasRuledConcentration(element)
                  ? state(element)
                  : maths.name(id) + " / " + maths.size(element).text()));
    }
  }
}
