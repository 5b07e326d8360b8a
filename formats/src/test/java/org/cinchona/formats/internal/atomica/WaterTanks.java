package org.cinchona.formats.internal.atomica;

/** The books of a model of water tanks, which uses what the malaria books do not. */
public final class WaterTanks {
  public static final String FRAMEWORK =
      """
      == Population types
      Code Name|Description
      town|Towns
      sky|Weather
      void|Unused
      == Compartments
      Code Name|Display Name|Is Source|Is Sink|Is Junction|Setup Weight|Databook Page|Default Value
      spring|Spring|y
      tank|Tank
      J1|First fork|||y|1|start|0
      J2|Second fork|||y||start
      left|Left pond|||||start|0
      right|Right pond|||||start|0
      dead|Lost||y
      == Characteristics
      Code Name|Display Name|Components|Denominator|Databook Page
      water|All water|tank, J1, J2, left, right||start
      ponds|Share in ponds|left, right|water
      == Transitions
      town|tank|J1|J2|left|right|dead
      spring|rain
      tank||leak, spill
      J1|||three|one
      J2|||||one|one
      == Interactions
      Code Name|Display Name|From population type|To population type
      w|Weights|town|sky
      == Parameters
      Code Name|Display Name|Format|Timescale|Default Value|Minimum Value|Maximum Value|Function|Is derivative|Population type
      rain|Rainfall|number|0.25
      leak|Leak|rate||0.1
      spill|Spill|duration|0.5|20
      one|One|proportion||0.1
      three|Three|proportion|||||3*one
      size|Size
      time|Clock|||1||2.1|0.5|y
      calc|Functions||||||cos(pi*(t-2000)) + exp(ln(2)) + sqrt(9) + floor(2.5) + sdiv(0, 0) + 0/0 + dt + -2**2 + 2**3**2 + 2**-1
      leaked|Leaked||||||tank:J1:leak
      out|Out||||||tank:
      noise|Noise||||||rand() + 0*randn()
      wet|Wetness|||7|||||sky
      total|Total||||||SRC_POP_SUM(size, w)||sky
      mean|Mean||||||SRC_POP_AVG(size, w, size)||sky
      back|Back||||||TGT_POP_SUM(wet, w)
      level|Level||||||TGT_POP_AVG(wet, w)
      """;

  public static final String DATABOOK =
      """
      == Population Definitions
      Abbreviation|Full Name|Population type
      A|Up "hill" */|town
      5-14|Down|town
      Cloud|Cloud|sky
      == Values
      All water|Units|Uncertainty|Constant|
      A|Number||1040
      5-14|Number||0

      J2|Units|Assumption
      A|Number|40
      5-14|Number|0

      Rainfall|Units|Uncertainty|Constant||2000|2010
      A|Number (per quarter)|10|300|OR
      5-14|Number (per quarter)||N.A.|OR|0|---

      Size|Units|Constant||2001.5|2002.5|Remarks
      A|N.A.|99|OR|1|3|12
      5-14|N.A.|4
      == Interactions
      Abbreviation|Full Name|From population type|To population type
      w|Weights|town|sky

      |Cloud
      A|Y
      5-14|Y

      |||Units|Uncertainty|Constant
      A|--->|Cloud|N.A.||2
      5-14|--->|Cloud|N.A.||5
      == Transfers
      Abbreviation|Full Name|From population type|To population type
      pipe|Pipe|town|town

      |||Units|Uncertainty|Constant
      ...|...|...
      A|--->|5-14|Probability (per year)||0.2
      """;

  private WaterTanks() {}
}
