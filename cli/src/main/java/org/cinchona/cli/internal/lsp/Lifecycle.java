package org.cinchona.cli.internal.lsp;

import java.util.Objects;
import org.eclipse.lsp4j.jsonrpc.MessageConsumer;
import org.eclipse.lsp4j.jsonrpc.json.StreamMessageConsumer;
import org.eclipse.lsp4j.jsonrpc.messages.NotificationMessage;
import org.eclipse.lsp4j.jsonrpc.messages.RequestMessage;
import org.eclipse.lsp4j.jsonrpc.messages.ResponseError;
import org.eclipse.lsp4j.jsonrpc.messages.ResponseErrorCode;
import org.eclipse.lsp4j.jsonrpc.messages.ResponseMessage;
import org.jspecify.annotations.Nullable;

/**
 * Lets an editor's messages through only between its {@code initialize} and its {@code shutdown},
 * as the protocol asks.
 */
final class Lifecycle {
  private volatile boolean initialized;
  private volatile boolean shutDown;
  private @Nullable MessageConsumer editor;

  boolean isShutDown() {
    return shutDown;
  }

  /** Is given the way to the editor, and then the way to the server. */
  MessageConsumer guard(MessageConsumer next) {
    if (next instanceof StreamMessageConsumer) {
      editor = next;
      return next;
    }
    return message -> {
      if (message instanceof RequestMessage request) {
        answer(request, next);
      } else if (!(message instanceof NotificationMessage told)
          || told.getMethod().equals("exit")
          || (initialized && !shutDown)) {
        next.consume(message);
      }
    };
  }

  private void answer(RequestMessage request, MessageConsumer server) {
    boolean starts = request.getMethod().equals("initialize");
    if (!shutDown && starts != initialized) {
      initialized = true;
      shutDown = request.getMethod().equals("shutdown");
      server.consume(request);
      return;
    }
    ResponseMessage refusal = new ResponseMessage();
    refusal.setRawId(request.getRawId());
    refusal.setError(
        new ResponseError(
            initialized ? ResponseErrorCode.InvalidRequest : ResponseErrorCode.ServerNotInitialized,
            shutDown ? "The server has shut down." : "'initialize' comes first, and once.",
            null));
    Objects.requireNonNull(editor).consume(refusal);
  }
}
