package org.cinchona.formats.internal.sbml;

import java.io.StringReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.cinchona.formats.internal.TableException;
import org.sbml.jsbml.Model;
import org.sbml.jsbml.Reaction;
import org.sbml.jsbml.SBMLReader;
import org.sbml.jsbml.SBase;

/**
 * Reads an SBML file's XML before JSBML does, which knows no lines and passes over what it cannot
 * read. JSBML gets a copy of the core alone, with each element's line as its metaid.
 */
final class XmlCheck {
  private static final int MAX_DEPTH = 200;
  private static final String MATHML = "http://www.w3.org/1998/Math/MathML";
  private static final Set<String> REMARKS = Set.of("notes", "annotation", "annotation-xml");
  private static final Set<String> ELEMENTS =
      words(
          """
          sbml model functionDefinition unitDefinition unit compartmentType speciesType compartment species parameter
          localParameter initialAssignment assignmentRule rateRule reaction speciesReference modifierSpeciesReference
          stoichiometryMath kineticLaw event trigger delay priority eventAssignment listOfFunctionDefinitions
          listOfUnitDefinitions listOfUnits listOfCompartmentTypes listOfSpeciesTypes listOfCompartments listOfSpecies
          listOfParameters listOfLocalParameters listOfInitialAssignments listOfRules listOfConstraints listOfReactions
          listOfReactants listOfProducts listOfModifiers listOfEvents listOfEventAssignments\
          """);
  private static final Set<String> MATH =
      words(
          """
          math apply ci cn csymbol sep piecewise piece otherwise lambda bvar degree logbase semantics true false notanumber
          pi infinity exponentiale eq neq gt lt geq leq plus minus times divide power root abs exp ln log floor ceiling
          factorial quotient max min rem and or xor not implies sin cos tan sec csc cot sinh cosh tanh sech csch coth arcsin
          arccos arctan arcsec arccsc arccot arcsinh arccosh arctanh arcsech arccsch arccoth\
          """);
  private static final Set<String> NUMBERS =
      words("value size initialAmount initialConcentration stoichiometry spatialDimensions");
  private static final Set<String> FLAGS =
      words(
          "constant boundaryCondition hasOnlySubstanceUnits reversible fast persistent initialValue"
              + " useValuesFromTriggerTime");
  private static final Set<String> OTHERS =
      words(
          "level version id name compartment species symbol variable conversionFactor definitionURL"
              + " encoding");
  private static final Set<String> LABELS =
      words(
          """
          metaid sboTerm units substanceUnits timeUnits volumeUnits areaUnits lengthUnits extentUnits spatialSizeUnits
          outside charge compartmentType speciesType class style type\
          """);
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?((\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?|INF)|NaN");

  final List<String> notes = new ArrayList<>();
  private final String file;
  private final StringBuilder copy =
      new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
  private final Deque<String> open = new ArrayDeque<>();
  private final Set<String> ids = new HashSet<>();
  private final Set<String> localIds = new HashSet<>();
  private final Set<String> skippedPackages = new HashSet<>();
  private final StringBuilder letters = new StringBuilder();
  private String core = "";
  private int line = 1;
  private boolean rational;
  private boolean balancesFluxes;

  XmlCheck(String file) {
    this.file = file;
  }

  private static Set<String> words(String text) {
    return Set.of(text.strip().split("\\s+"));
  }

  /** Returns a fault at the line of an element that this has read. */
  TableException fault(SBase element, String cause, String fix) {
    return new TableException(placeOf(element), cause, fix);
  }

  private String placeOf(SBase element) {
    return file + ", line " + element.getMetaId().replaceAll("^line|_.*", "");
  }

  private TableException unsupported(SBase element, String cause, String fix) {
    return new TableException.Unsupported(placeOf(element), cause, fix);
  }

  private TableException unsupported(String cause, String fix) {
    return new TableException.Unsupported(file + ", line " + line, cause, fix);
  }

  private TableException fault(String cause, String fix) {
    return new TableException(file + ", line " + line, cause, fix);
  }

  Model read(String text) {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    // Java's own limits differ between its versions. With no DTD, the only entities are such as
    // &lt;.
    List.of("maxElementDepth", "totalEntitySizeLimit", "maxGeneralEntitySizeLimit")
        .forEach(
            limit ->
                factory.setProperty("http://www.oracle.com/xml/jaxp/properties/" + limit, "0"));
    try {
      // The text is already decoded, whatever its declaration says.
      walk(
          factory.createXMLStreamReader(
              new StringReader(text.replaceFirst("^(\\s*)<\\?xml [^>\\n]*\\?>", "$1"))));
    } catch (XMLStreamException broken) {
      line = broken.getLocation() == null ? line : broken.getLocation().getLineNumber();
      throw fault(
          "the XML is broken: "
              + String.valueOf(broken.getMessage()).replaceAll("(?s).*Message: ", ""),
          "mend it there, or export the file again");
    }
    Model model;
    try {
      model = new SBMLReader().readSBMLFromString(copy.toString()).getModel();
    } catch (XMLStreamException | RuntimeException invalid) {
      throw new TableException(file, "this is not valid SBML", "check it with an SBML validator");
    }
    if (model == null) {
      throw fault("the file holds no model", "add a <model> element");
    }
    for (Reaction reaction : model.getListOfReactions()) {
      // Before the fbc package, such a model gave each reaction a placeholder for its law.
      if (Roles.hasRate(reaction)
          ? reaction.getKineticLaw().getLocalParameter("FLUX_VALUE") != null
          : balancesFluxes) {
        throw unsupported(
            reaction,
            "a flux-balance (fbc) model cannot be imported: '"
                + reaction.getId()
                + "' has bounds, but no rate",
            "give each reaction a kinetic law, or solve the model with a constraint-based tool");
      }
    }
    return model;
  }

  private void walk(XMLStreamReader in) throws XMLStreamException {
    int skipping = 0;
    while (in.hasNext()) {
      int event = in.next();
      line = Math.max(line, in.getLocation().getLineNumber());
      if (event == XMLStreamConstants.DTD) {
        throw fault(
            "the file has a DOCTYPE, which SBML does not use",
            "remove it; no entity is ever loaded");
      } else if (event == XMLStreamConstants.START_ELEMENT) {
        if (open.size() + skipping >= MAX_DEPTH) {
          throw fault(
              "elements nest more than " + MAX_DEPTH + " levels deep",
              "give a part of the formula a rule of its own");
        }
        if (skipping > 0 || isSkipped(in)) {
          skipping++;
        } else {
          start(in);
        }
      } else if (event == XMLStreamConstants.END_ELEMENT) {
        if (skipping > 0) {
          skipping--;
        } else {
          end();
        }
      } else if (skipping == 0
          && (event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA)) {
        letters.append(in.getText());
      }
    }
  }

  private boolean isSkipped(XMLStreamReader in) {
    String name = in.getLocalName();
    String space = Objects.requireNonNullElse(in.getNamespaceURI(), "");
    if (open.isEmpty()) {
      core = space;
      if (!name.equals("sbml")
          || !space.matches(
              "http://www.sbml.org/sbml/level(2(/version[2-5])?|3/version[12]/core)")) {
        throw fault(
            space.contains("level1")
                ? "SBML Level 1 cannot be read"
                : "this is not SBML Level 2 or 3",
            "save the model as SBML Level 3");
      }
    } else if (name.equals("constraint")) {
      notes.add("The constraint at line " + line + " is not checked.");
    } else if (!space.equals(core) && !space.equals(MATHML) && !REMARKS.contains(name)) {
      if (space.contains("/fbc/") && name.matches("listOf(Objectives|FluxBounds)")) {
        balancesFluxes = true;
      }
      if (skippedPackages.add(space)) {
        notes.add(
            "<"
                + name
                + "> at line "
                + line
                + " is left out, with the rest of its package, which is not required.");
      }
      return true;
    }
    // Units are labels, which change no number.
    return REMARKS.contains(name)
        || name.equals("constraint")
        || name.equals("listOfUnitDefinitions");
  }

  private void start(XMLStreamReader in) {
    String name = in.getLocalName();
    boolean math = MATHML.equals(in.getNamespaceURI());
    if (name.equals("algebraicRule")) {
      throw unsupported(
          "an algebraic rule cannot be imported",
          "solve it for one variable, and write an assignment rule");
    }
    if (!(math ? MATH : ELEMENTS).contains(name)) {
      throw fault(
          "<" + name + "> is no element of SBML" + (math ? "'s MathML" : ""),
          "mend its spelling or its namespace, or remove it");
    }
    if (name.equals("sep") && "cn".equals(open.peek())) {
      letters.append('|');
      open.push(name);
      return;
    }
    flush();
    open.push(name);
    rational = "rational".equals(in.getAttributeValue(null, "type"));
    if (name.equals("kineticLaw")) {
      localIds.clear();
    }
    if (name.equals("semantics")) {
      return;
    }
    copy.append('<').append(name);
    if (open.size() == 1 || name.equals("math")) {
      copy.append(" xmlns=\"").append(math ? MATHML : core).append('"');
    }
    if (!math) {
      copy.append(" metaid=\"line").append(line).append('_').append(copy.length()).append('"');
    }
    for (int i = 0; i < in.getAttributeCount(); i++) {
      String space = Objects.requireNonNullElse(in.getAttributeNamespace(i), "");
      String value = in.getAttributeValue(i).strip();
      if (in.getAttributeLocalName(i).equals("required") && value.matches("true|1")) {
        throw unsupported(
            "the required package '" + in.getAttributePrefix(i) + "' cannot be imported",
            "flatten the model to SBML's core");
      }
      balancesFluxes |=
          space.contains("/fbc/") && in.getAttributeLocalName(i).endsWith("FluxBound");
      if (space.isEmpty()
          && !LABELS.contains(in.getAttributeLocalName(i))
          && !(math && in.getAttributeLocalName(i).equals("id"))) {
        attribute(name, in.getAttributeLocalName(i), value);
      }
    }
    copy.append('>');
  }

  private void attribute(String element, String name, String value) {
    if (name.equals("fast") && value.matches("true|1")) {
      throw unsupported(
          "a fast reaction cannot be imported", "give it a large rate constant instead");
    }
    if (name.equals("definitionURL")
        && element.equals("csymbol")
        && !value.matches("http://www.sbml.org/sbml/symbols/(time|avogadro|rateOf|delay)")) {
      throw unsupported(
          "the function '" + value.replaceAll(".*/", "") + "' cannot be imported",
          "write it out in the functions of SBML's core");
    }
    boolean fits =
        NUMBERS.contains(name)
            ? NUMBER.matcher(value).matches()
            : FLAGS.contains(name)
                ? value.matches("true|false|0|1")
                : name.equals("id") ? value.matches("[A-Za-z_]\\w*") : OTHERS.contains(name);
    if (!fits) {
      throw fault(
          "<" + element + "> cannot have " + name + "=\"" + value + "\"",
          "mend it; an id is letters, digits and _, a number has a decimal point, and a flag is"
              + " true or false");
    }
    if (name.equals("id")
        && open.size() > 2
        && !(open.contains("kineticLaw") ? localIds : ids).add(value)) {
      throw fault("the id '" + value + "' is used twice", "rename one of them");
    }
    if (!(name.equals("definitionURL") && !element.equals("csymbol"))
        && !(name.equals("id") && open.size() == 1)) {
      copy.append(' ')
          .append(name)
          .append("=\"")
          .append(
              SbmlWriter.escape(
                  FLAGS.contains(name) ? String.valueOf(value.matches("true|1")) : value))
          .append('"');
    }
  }

  private void end() {
    if ("sep".equals(open.peek())) {
      open.pop();
      return;
    }
    flush();
    String name = open.pop();
    if (!name.equals("semantics")) {
      copy.append("</").append(name).append('>');
    }
  }

  /** Only names and numbers have text. */
  private void flush() {
    String text = letters.toString().strip();
    String element = Objects.requireNonNullElse(open.peek(), "");
    letters.setLength(0);
    boolean fits =
        switch (element) {
          case "cn" ->
              text.matches(".*\\|.*")
                  ? text.matches("[+-]?(\\d+\\.?\\d*|\\.\\d+)\\s*\\|\\s*[+-]?\\d+")
                  : NUMBER.matcher(text).matches();
          case "ci" -> text.matches("\\w+");
          default -> element.equals("csymbol") || text.isEmpty();
        };
    if (!fits) {
      throw fault(
          "<"
              + element
              + "> cannot hold the text '"
              + text.substring(0, Math.min(text.length(), 40))
              + "'",
          "mend or remove it");
    }
    copy.append(
        element.equals("csymbol")
            ? "symbol"
            : element.equals("cn") ? real(text.split("\\s*\\|\\s*", -1)) : text);
  }

  /** Every number is passed on as a real one, since JSBML's whole numbers are too short. */
  private String real(String[] parts) {
    return parts.length == 1
        ? parts[0]
        : String.valueOf(
                rational
                    ? Double.parseDouble(parts[0]) / Double.parseDouble(parts[1])
                    : Double.parseDouble(parts[0] + "e" + parts[1]))
            .replace("Infinity", "INF");
  }
}
