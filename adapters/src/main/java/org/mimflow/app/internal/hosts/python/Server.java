package org.mimflow.app.internal.hosts.python;

import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.app.internal.casefile.CaseSource;
import org.mimflow.app.internal.cli.Embedded;
import org.mimflow.app.internal.cli.Findings;
import org.mimflow.app.internal.fit.Misfit;
import org.mimflow.app.internal.output.OutputFormat;
import org.mimflow.app.internal.run.Results;
import org.mimflow.internal.util.Memory;

/**
 * Answers one Python process over standard input and output, and ends when that closes the pipe.
 * Each call has a number and a thread, so one that Python gives up holds up no other.
 */
public final class Server {
  /** Whatever Java itself prints comes before this, as _java.py expects. */
  private static final String GREETING = "\nmimflow is ready\n";

  private static final int DEFECT = 1;
  private static final int BAD_INPUT = 2;
  private static final int OUT_OF_REACH = 3;

  private final DataOutputStream out =
      new DataOutputStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)));
  private final Executor threads = Executors.newCachedThreadPool();

  /** The calls whose answers or results Python still wants. */
  private final Set<Integer> wanted = ConcurrentHashMap.newKeySet();

  /** Results and objectives, by the number of the call that made them. */
  private final Map<Integer, Object> solved = new ConcurrentHashMap<>();

  private Server() {}

  public static void main(String[] unused) {
    System.setOut(System.err);
    try {
      new Server().serve(new DataInputStream(new BufferedInputStream(System.in)));
    } catch (IOException closed) {
      System.exit(0);
    } catch (OutOfMemoryError exhausted) {
      System.err.println(Memory.exhausted());
      System.exit(OUT_OF_REACH);
    }
  }

  private void serve(DataInputStream in) throws IOException {
    out.write(GREETING.getBytes(StandardCharsets.UTF_8));
    out.flush();
    while (true) {
      Request request = new Request(Wire.read(in));
      int id = request.integer("id");
      if (request.text("call").equals("forget")) {
        wanted.remove(id);
        solved.remove(id);
      } else {
        wanted.add(id);
        threads.execute(() -> reply(id, request));
      }
    }
  }

  private void reply(int id, Request request) {
    Map<String, Object> reply = new HashMap<>(outcome(id, request));
    reply.put("id", id);
    if (!solved.containsKey(id) || !wanted.contains(id)) {
      wanted.remove(id);
      solved.remove(id);
    }
    try {
      synchronized (out) {
        Wire.write(reply, out);
      }
    } catch (IOException | RuntimeException | Error broken) {
      // Half a message cannot be taken back, and Python must not wait for the rest.
      System.err.println(broken);
      System.exit(DEFECT);
    }
  }

  private Map<String, Object> outcome(int id, Request request) {
    try {
      return Map.of("value", answer(id, request));
    } catch (InputException bad) {
      return Map.of("status", BAD_INPUT, "message", String.valueOf(bad.getMessage()));
    } catch (ResourceException beyond) {
      return Map.of("status", OUT_OF_REACH, "message", String.valueOf(beyond.getMessage()));
    } catch (OutOfMemoryError exhausted) {
      return Map.of("status", OUT_OF_REACH, "message", Memory.exhausted());
    } catch (RuntimeException | Error defect) {
      StringWriter trace = new StringWriter();
      defect.printStackTrace(new PrintWriter(trace));
      return Map.of(
          "status",
          DEFECT,
          "message",
          "this is a defect of mimflow; please report it with the input and this trace\n" + trace);
    }
  }

  private Object answer(int id, Request request) {
    Runnable checkpoint =
        () -> {
          if (!wanted.contains(id)) {
            throw new CancellationException();
          }
        };
    return switch (request.text("call")) {
      case "run" -> run(id, request, checkpoint);
      case "pressure", "flux" -> ResultCalls.sample(results(request), request, checkpoint);
      case "write" -> {
        OutputFormat.saveWhole(results(request), request.path("file"));
        yield true;
      }
      case "table" -> ResultTables.of(results(request), request.text("name"));
      case "matrices" -> ResultCalls.matrices(results(request));
      case "surface" -> ResultCalls.surface(results(request), request.text("name"));
      case "sensitivity" -> results(request).sensitivityMap();
      case "objective" -> objective(id, request);
      case "evaluate", "residuals", "values" ->
          ObjectiveCalls.answer((Misfit) kept(request), request);
      case "mesh" -> HostCalls.mesh(request);
      default -> HostCalls.element(request);
    };
  }

  private Object kept(Request request) {
    return requireNonNull(solved.get(request.integer("result")));
  }

  private Results results(Request request) {
    return (Results) kept(request);
  }

  private static Supplier<CaseSource> reader(Request request) {
    return () ->
        request.get("case") instanceof Map<?, ?> tables
            ? CaseSource.of(tables, request.path("folder"))
            : CaseSource.of(request.path("case"));
  }

  private Object objective(int id, Request request) {
    Misfit misfit =
        new Embedded(request.path("folder"), (stage, done) -> {})
            .misfit(reader(request), request.list("options", String.class));
    solved.put(id, misfit);
    return ObjectiveCalls.describe(misfit);
  }

  private Object run(int id, Request request, Runnable checkpoint) {

    Findings found =
        new Embedded(request.path("folder"), (stage, done) -> checkpoint.run())
            .run(request.text("command"), reader(request), request.list("options", String.class));
    Object answer = Map.of("report", found.report().toJson(), "summary", found.text());
    if (found.results() != null) {
      solved.put(id, found.results());
    }
    return answer;
  }
}
