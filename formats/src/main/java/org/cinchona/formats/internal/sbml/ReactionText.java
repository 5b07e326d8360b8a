package org.cinchona.formats.internal.sbml;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.cinchona.formats.internal.CinText;
import org.sbml.jsbml.Reaction;
import org.sbml.jsbml.Species;
import org.sbml.jsbml.SpeciesReference;

/** Writes reactions: as events that move whole molecules where they do, and else as equations. */
final class ReactionText {
  /** Why the species cannot be counted, or nothing if they can. */
  final String uncountable;

  private final Roles roles;
  private final Maths maths;
  private final CinText text;

  ReactionText(Roles roles, Maths maths, CinText text) {
    this.roles = roles;
    this.maths = maths;
    this.text = text;
    uncountable =
        roles.parts.values().stream()
            .flatMap(List::stream)
            .map(this::obstacle)
            .filter(reason -> !reason.isEmpty())
            .findFirst()
            .orElse("");
  }

  private String obstacle(Roles.Participant part) {
    SpeciesReference reference = part.reference();
    String id = reference.getId();
    if (!maths
        .conversionFactor(roles.find(Species.class, reference.getSpecies(), reference))
        .isEmpty()) {
      return "'" + reference.getSpecies() + "' has a conversion factor";
    }
    return maths.written(reference).text().matches("\\d{1,8}")
            && (id.isEmpty() || (roles.isFixed(id) && !roles.starts.containsKey(id)))
        ? ""
        : "the stoichiometry of '"
            + reference.getSpecies()
            + "' in '"
            + part.reaction().getId()
            + "' is not a constant whole number";
  }

  void write() {
    text.section("Reactions");
    if (uncountable.isEmpty()) {
      text.comment(
          "With 'net', as in SBML, a rate or an amount may be negative in the ode engine.");
    } else {
      refuseChance(uncountable + ", so the reactions are equations");
    }
    roles.model.getListOfReactions().forEach(this::write);
    text.gap();
    for (Species species : roles.model.getListOfSpecies()) {
      if (!uncountable.isEmpty() && roles.parts.containsKey(species.getId())) {
        text.line("rate of " + maths.name(species.getId()) + " = " + maths.change(species).text());
      }
    }
  }

  private void refuseChance(String reason) {
    text.line(
        "require not stochastic else "
            + CinText.quoted(reason + "; only the ode engine can run this model"));
  }

  private void write(Reaction reaction) {
    String id = reaction.getId();
    text.gap();
    if (!Roles.hasRate(reaction)) {
      roles.screen.notes.add("The reaction '" + id + "' has no kinetic law, so its rate is 0.");
      text.line("let " + maths.name(id) + " = 0");
      return;
    }
    Map<String, String> locals = new HashMap<>();
    reaction
        .getKineticLaw()
        .getListOfLocalParameters()
        .forEach(
            local -> {
              locals.put(local.getId(), maths.derived(id, local.getId()));
              text.line(
                  "param "
                      + locals.get(local.getId())
                      + " = "
                      + maths.number(local.getValue()).text());
            });
    Maths.Bound law =
        new Maths.Bound(
            reaction.getKineticLaw().getMath(), reaction.getKineticLaw(), locals, Map.of());
    text.doc(reaction.getName()).line("let " + maths.name(id) + " = " + maths.of(law).text());
    String left = side(reaction, -1);
    String right = side(reaction, 1);
    if (!uncountable.isEmpty() || (left.equals("nothing") && right.equals("nothing"))) {
      return;
    }
    Optional<Directions> both =
        reaction.getReversible()
            ? Directions.of(law, maths, 0)
            : Optional.of(new Directions(Code.ONE, Code.ZERO));
    boolean oneWay = both.filter(rates -> rates.backward().equals(Code.ZERO)).isPresent();
    if (!oneWay
        && both.filter(
                rates ->
                    needs(rates.forward(), reaction, -1) && needs(rates.backward(), reaction, 1))
            .isPresent()) {
      text.line(
              "reaction "
                  + maths.name(id)
                  + ": "
                  + left
                  + " -> "
                  + right
                  + " net "
                  + both.orElseThrow().forward().text())
          .line(
              "reaction "
                  + maths.derived(id, "back")
                  + ": "
                  + right
                  + " -> "
                  + left
                  + " net "
                  + both.orElseThrow().backward().text());
      return;
    }
    if (!oneWay) {
      refuseChance(
          "the reversible reaction '"
              + id
              + "' cannot be split, since its rate is not a term in its reactants less a term in"
              + " its products");
    }
    text.line(
        "reaction " + maths.name(id) + ": " + left + " -> " + right + " net " + maths.name(id));
  }

  private Stream<SpeciesReference> moved(Reaction reaction, int sign) {
    return Roles.partsOf(reaction)
        .filter(part -> part.sign() == sign)
        .map(Roles.Participant::reference)
        .filter(
            reference ->
                roles.parts.containsKey(reference.getSpecies())
                    && !maths.written(reference).equals(Code.ZERO));
  }

  /** Tells whether a rate reads all that one side of a reaction takes. */
  private boolean needs(Code rate, Reaction reaction, int sign) {
    List<String> words = List.of(rate.text().split("[^\\w`]+"));
    return moved(reaction, sign)
        .allMatch(reference -> words.contains(maths.name(reference.getSpecies())));
  }

  private String side(Reaction reaction, int sign) {
    return moved(reaction, sign)
        .map(
            reference ->
                (maths.written(reference).equals(Code.ONE)
                        ? ""
                        : maths.written(reference).text() + " ")
                    + maths.name(reference.getSpecies()))
        .reduce((a, b) -> a + " + " + b)
        .orElse("nothing");
  }
}
