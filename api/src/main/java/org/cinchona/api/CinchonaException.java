package org.cinchona.api;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Objects;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.formats.internal.TableException;
import org.cinchona.grammar.internal.CompileException;
import org.cinchona.report.internal.stored.StoredResultsException;
import org.cinchona.runtime.internal.fault.RunFault;

/**
 * A fault in a request, a model, a file or a run. The message gives the place, the cause and a fix.
 */
public final class CinchonaException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final boolean wrongRequest;

  /** Work that may read or write files. */
  interface Work<T> {
    T get() throws IOException;
  }

  private CinchonaException(String message, Throwable cause) {
    super(message, cause);
    wrongRequest = cause instanceof BadRequest;
  }

  /**
   * Tells whose fault it is.
   *
   * @return whether the request itself was wrong, and not the model or its files
   */
  public boolean isWrongRequest() {
    return wrongRequest;
  }

  /**
   * Says where the model is at fault.
   *
   * @return each error with its code and its place; none if the fault is in no line of a model
   */
  public List<Problem> problems() {
    return getCause() instanceof CompileException errors
        ? errors.diagnostics().stream().map(Problem::of).toList()
        : getCause() instanceof RunFault failed ? Problem.of(failed.fault()) : List.of();
  }

  /** Does work, and throws any fault that a user can mend as one of these. */
  static <T> T translate(Work<T> work) {
    try {
      return work.get();
    } catch (CompileException | RunFault fault) {
      throw new CinchonaException(String.valueOf(fault.getMessage()), fault);
    } catch (BadRequest | StoredResultsException | TableException fault) {
      throw new CinchonaException("cinchona: " + fault.getMessage(), fault);
    } catch (InvalidPathException fault) {
      throw new CinchonaException(
          "cinchona: "
              + fault.getMessage()
              + "\n  help: check the path; for accents, use a UTF-8 locale",
          fault);
    } catch (UncheckedIOException wrapped) {
      throw of(Objects.requireNonNull(wrapped.getCause()));
    } catch (IOException fault) {
      throw of(fault);
    }
  }

  private static CinchonaException of(IOException fault) {
    String reason =
        fault instanceof AccessDeniedException
            ? ": permission is denied"
            : fault instanceof NoSuchFileException
                ? ": there is no such file"
                : fault instanceof FileAlreadyExistsException ? ": it already exists" : "";
    return new CinchonaException(
        "cinchona: cannot read or write a file: "
            + fault.getMessage()
            + reason
            + "\n"
            + "  help: check the path, its permissions and the free space; earlier results are"
            + " unchanged",
        fault);
  }
}
