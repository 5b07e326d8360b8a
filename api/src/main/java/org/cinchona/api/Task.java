package org.cinchona.api;

import java.io.OutputStream;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.cinchona.api.internal.RunTask;
import org.cinchona.api.internal.StudyTask;
import org.cinchona.api.internal.options.Arguments;
import org.cinchona.api.internal.options.Command;
import org.cinchona.api.internal.options.Option;
import org.cinchona.api.internal.options.OptionTable;
import org.jspecify.annotations.Nullable;

/**
 * Work that is ready to start. It runs on the thread that asks for its results. To cancel it,
 * interrupt that thread: it then throws a {@link CancellationException}, and earlier results stay.
 */
public sealed class Task {
  private final Study study;
  private final Command command;
  private Arguments own;

  Task(Study study, Command command, Arguments own) {
    this.study = study;
    this.command = command;
    this.own = own;
  }

  final <T> void set(Option<T> option, T value) {
    own = own.with(option, value);
  }

  final StudyTask work() {
    return study.settings(command, own).task();
  }

  /** Refuses wrong options now. */
  final Task checked() {
    CinchonaException.translate(this::work);
    return this;
  }

  /** Does the work, and writes its main table alone, as CSV. */
  public final void writeTo(OutputStream out) {
    CinchonaException.translate(
        () -> {
          work().writeTo(out);
          return out;
        });
  }

  /** Does the work, and stores its tables and its report. A null folder means results/MODEL. */
  public final Stored storeIn(@Nullable Path folder) {
    StudyTask.Written written = CinchonaException.translate(() -> work().storeIn(folder));
    return new Stored(
        written.folder(),
        written.files(),
        written.setAside(),
        written.summary(),
        written.warnings());
  }

  /** Runs of each scenario. Setters change this task and return it. */
  public static final class Runs extends Task {
    Runs(Study study, Arguments own) {
      super(study, Command.RUN, own);
    }

    private RunTask task() {
      return (RunTask) work();
    }

    /** Picks the scenario that the report compares against. */
    public Runs reference(String scenario) {
      set(OptionTable.REFERENCE, scenario);
      return this;
    }

    /** Draws the parameters from their distributions. */
    public Runs uncertainty() {
      set(OptionTable.UNCERTAINTY, true);
      return this;
    }

    /** Takes the parameters from the rows of a fit's posterior.csv. */
    public Runs posterior(Path file) {
      set(OptionTable.POSTERIOR, file);
      return this;
    }

    /** Sets the runs for each draw of the parameters. */
    public Runs replicates(int runs) {
      set(OptionTable.REPLICATES, runs);
      return this;
    }

    /** Follows so many individuals through the first run. */
    public Runs histories(int individuals) {
      set(OptionTable.HISTORIES, individuals);
      return this;
    }

    /** Picks the population whose individuals are followed. */
    public Runs follow(String population) {
      set(OptionTable.FOLLOW, population);
      return this;
    }

    /** Returns what run.json would say of the scenarios, parameters and outputs, with no run. */
    public String describe() {
      return CinchonaException.translate(() -> task().describe());
    }

    /** Does the runs, and hands the rows of each to a listener, in order. */
    public void forEach(Consumer<Rows> listener) {
      CinchonaException.translate(
          () -> {
            task().forEach(run -> listener.accept(Rows.of(run)));
            return listener;
          });
    }

    /** Has Spark's executors write the runs into a new folder, and returns a line that says so. */
    public String writeParquet(String folder) {
      return CinchonaException.translate(() -> task().writeParquet(folder));
    }
  }

  /** A search for the best plan. Setters change this task and return it. */
  public static final class Optimising extends Task {
    Optimising(Study study, Arguments own) {
      super(study, Command.OPTIMISE, own);
    }

    /** Lets the plan set a parameter: {@code NAME}, {@code NAME=LOW:HIGH} or {@code NAME=A,B,C}. */
    public Optimising vary(String parameter) {
      set(OptionTable.DECISION, parameter);
      return this;
    }

    /** Adds a limit on a final output, as in {@code limit("spending<=1e6")}. */
    public Optimising limit(String limit) {
      set(OptionTable.LIMIT, limit);
      return this;
    }

    /** Seeks the plan that is best on average over draws from the parameters' distributions. */
    public Optimising uncertainty() {
      set(OptionTable.UNCERTAINTY, true);
      return this;
    }

    /** Seeks the plan that is best on average over the rows of a fit's posterior.csv. */
    public Optimising posterior(Path file) {
      set(OptionTable.POSTERIOR, file);
      return this;
    }

    /** Sets the runs for each draw of the parameters. */
    public Optimising replicates(int runs) {
      set(OptionTable.REPLICATES, runs);
      return this;
    }

    /** Goes on from the checkpoint in the folder for results. */
    public Optimising resume() {
      set(OptionTable.RESUME, true);
      return this;
    }
  }

  /**
   * A fit. Setters change this task and return it. The manual's page on fitting has the defaults.
   */
  public static final class Fitting extends Task {
    Fitting(Study study, Arguments own) {
      super(study, Command.FIT, own);
    }

    /** Sets the chains, or the starts of maximum likelihood. */
    public Fitting chains(int chains) {
      set(OptionTable.CHAINS, chains);
      return this;
    }

    /** Sets the steps in which each chain adapts. */
    public Fitting warmup(int steps) {
      set(OptionTable.WARMUP, steps);
      return this;
    }

    /** Sets the draws that are kept of each chain, or by ABC. */
    public Fitting draws(int draws) {
      set(OptionTable.DRAWS, draws);
      return this;
    }

    /** Sets the particles of the filter. */
    public Fitting particles(int particles) {
      set(OptionTable.PARTICLES, particles);
      return this;
    }

    /**
     * Leaves the last stretch of the data, such as {@code 6 months}, out of the fit to check it.
     */
    public Fitting holdOut(String duration) {
      set(OptionTable.HOLD_OUT, duration);
      return this;
    }

    /** Sets the most generations of ABC. */
    public Fitting generations(int generations) {
      set(OptionTable.GENERATIONS, generations);
      return this;
    }

    /** Goes on from the checkpoint in the folder for results. */
    public Fitting resume() {
      set(OptionTable.RESUME, true);
      return this;
    }
  }
}
