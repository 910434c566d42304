package org.mimflow.app.internal.hosts.c;

import java.util.Arrays;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.FunctionPointer;
import org.bytedeco.javacpp.IntPointer;
import org.bytedeco.javacpp.PointerPointer;
import org.bytedeco.javacpp.annotation.Cast;
import org.bytedeco.javacpp.annotation.Const;
import org.bytedeco.javacpp.annotation.Name;
import org.bytedeco.javacpp.annotation.Platform;
import org.mimflow.InputException;
import org.mimflow.ResourceException;
import org.mimflow.internal.util.Memory;

/**
 * The one door from C into Java. Every function of mimflow.h passes its name and arguments through
 * it.
 */
@Platform
public final class Dispatch {
  private static final int DEFECT = 1;
  private static final int BAD_INPUT = 2;
  private static final int OUT_OF_REACH = 3;

  /** The size of the caller's buffer for a message, as in mimflow.cpp. */
  private static final int MESSAGE_BYTES = 4096;

  private Dispatch() {}

  /**
   * The C library calls this once with its own path, so that Java finds the JNI functions in it.
   */
  public static void load(String library) {
    quietLoader();
    System.load(library);
  }

  /**
   * We load the libraries ourselves. JavaCPP would look for its own, and make a cache in the home
   * folder.
   */
  public static void quietLoader() {
    System.setProperty("org.bytedeco.javacpp.loadlibraries", "false");
  }

  /** JavaCPP exports this class's method as a C function. */
  public static final class Door extends FunctionPointer {
    public @Name("mimflow_dispatch") int call(
        String name,
        @Const IntPointer integers,
        @Cast("void**") PointerPointer<?> arrays,
        @Cast("char*") BytePointer message) {
      try {
        Call call = new Call(integers, arrays);
        if (!ElementCalls.run(name, call)) {
          ModelCalls.run(name, call);
        }
        return 0;
      } catch (InputException bad) {
        return fail(BAD_INPUT, String.valueOf(bad.getMessage()), message);
      } catch (ResourceException beyond) {
        return fail(OUT_OF_REACH, String.valueOf(beyond.getMessage()), message);
      } catch (OutOfMemoryError exhausted) {
        return fail(OUT_OF_REACH, Memory.exhausted(), message);
      } catch (RuntimeException | Error defect) {
        return fail(
            DEFECT,
            "a defect of mimflow: " + defect + " " + Arrays.toString(defect.getStackTrace()),
            message);
      }
    }
  }

  private static int fail(int status, String text, BytePointer message) {
    Call.copy(text, message, MESSAGE_BYTES);
    return status;
  }
}
