package org.cinchona.compiler.internal.meaning;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes random models of a few districts, from the forms that an index can take. */
final class RandomCountry {
  /** What the force of infection may read of other districts. */
  private static final List<String> MIXING =
      List.of(
          "0",
          "0",
          "0.1 * People.I / count(People)",
          "0.2 * (People.I[d - 1] + People.I[d + 2]) / 1000",
          "sum(q in place if q != d: near[d, q] * ill[q]) / 10",
          "sum(q in place: near[q, d] * ill[q] / pull[d]) * 0.3",
          "sum(q in place if abs(index(q) - index(d)) == 1: near[d, q] * (ill[q] - ill[d]) +"
              + " ill[d]) / 5",
          "sum(q in place: min(ill[q], ill[d])) / 20",
          "0.3 * ill[p2] + 0.1 * ill[d] * size[p1] / sum(q in place: size[q])",
          "0.1 * delayed(People.I / count(People), 7 days)",
          "0.1 * delayed(sum(q in place: near[d, q] * ill[q]), lag[d])",
          "0.02 * sum(q in place: near[d, q] * sum(r in place: near[q, r] * ill[r]))",
          "count(People where place is d and self is R) / 9000",
          "leak * People.I / count(People)");

  /** More transitions of the population. */
  private static final List<String> MOVES =
      List.of(
          "for q in place if q != d { travels: any -> People[q] at near[d, q] / 100 days }",
          "for q in place { visits: S | R -> People[q] with 0.5 at 0.002 / day }",
          "drifts: I -> People[d + 1] at 0.02 / day",
          "flees: any -> People[p3] at 0.004 / day if rains",
          "for q in place if index(q) < index(d) { moves: R -> People[q] with 0.1 on census }",
          "for q in place { caught: S -> I at 0.01 / day * ill[q] }",
          "contact: meeting People at 0.05 / day { S -> I if partner is I }",
          "at_home: meeting People[d] at 0.05 / day { S -> I if partner is I | R }",
          "for q in place { returns: I -> People[q] with 0.3 on census }",
          "dosed: I -> R with 0.3 on round[d]",
          "screened: I -> R flux 0.5 / day * (index(d) > 2) * ill[d]",
          "born: new -> S flux coastal[d] * 2 / day",
          "dies: any -> dead at 0.001 / day if d != p2");

  /** More declarations. */
  private static final List<String> RULES =
      List.of(
          "interaction wet in People { for d in place { when place is d { recovery_rate *= 1 +"
              + " size[d] / 4000 } } }",
          "interaction capital in People { when place is p1 { contact_rate *= 2 } }",
          "interaction children in People { when age is young { contact_rate *= 1.3 } }",
          "interaction cure in People { for d in place if coastal[d] > 0 { when place is d and self"
              + " is R { R -> S } } }",
          "override { size[p2] = 700, size[p4] = 2 * size[p1] }",
          "scenario today { }\nscenario some { lag[p1] = 3 days, size[p3] = 1500, leak = 0.2 }",
          "cost drugs = 2 per events(People.recovery)\n"
              + "loss days_ill[d in place] = size[d] / 1000 / year per People.I[d]",
          "event relief at 30 days { for d in place { stock[d] = stock[d] + ill[d] } }",
          "variable seen = 0\n"
              + "event alert[d in place] when ill[d] > 0.1 { seen = seen + index(d) }\n"
              + "output alerts = seen",
          "variable level = 1\n"
              + "event ends at 50 days { level = 0.5 }\n"
              + "output scaled[d in place] = level * ill[d]",
          "output exposure = integral(People.I) + sum(d in place: integral(ill[d]^2))",
          "output flows[d in place, q in place] = near[d, q] * ill[q] - ill[d]",
          "output beside[a in age, d in place] = count(People[a, d + 1]) + size[d - 1]");

  private RandomCountry() {}

  static String write(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return """
    set age
    age young
    age old
    set place
    place p1
    place p2
    place p3
    place p4
    place p5
    const coastal[place] = [1, 0, 0, 1, 0]
    param size[place] = [1000, 1200, 800, 900, 1500]
    param lag[d in place] = (2 + index(d)) * day
    param contact_rate = 0.25 / day
    param recovery_rate = 0.1 / day
    param leak = 0
    schedule rains { start = 20 days, length = 20 days }
    event round[d in place] at lag[d] * 8 { }
        event census at 45 days { }
    variable stock[place] = 0
    let near[d in place, q in place] = size[q] / 1000 / (1 + abs(index(d) - 2 * index(q)))
    let pull[d in place] = sum(q in place: near[d, q])
    let ill[d in place] = People.I[d] / count(People[d])
    population People[%s] {
      states S, I, R
      initial size[d] { I = 0.01 * index(d), S = rest }
      infection: S -> I at contact_rate * (ill[d] + %s) * (1 + stock[d])
      recovery: I -> R at recovery_rate
      ages: any -> People[a + 1] after 200 days
      %s
    }
    %s
    output cases[d in place, a in age] = increase(events(People.infection[a, d]))
    output ill_now[a in age, d in place] = People.I[a, d]
    output moved = events(People)
    output share = People.I / count(People)
    simulate { engine = ode, until = 80 days, every = 20 days }
    """
        .formatted(
            random.nextBoolean() ? "a in age, d in place" : "d in place, a in age",
            MIXING.get((int) (seed % MIXING.size())),
            some(MOVES, seed, random),
            some(RULES, seed, random));
  }

  /** Each form comes in its turn, with others at random. */
  private static String some(List<String> forms, long seed, SplittableRandom random) {
    return IntStream.range(0, forms.size())
        .filter(i -> i == seed % (forms.size() + 2) || random.nextInt(9) == 0)
        .mapToObj(forms::get)
        .collect(Collectors.joining("\n"));
  }
}
