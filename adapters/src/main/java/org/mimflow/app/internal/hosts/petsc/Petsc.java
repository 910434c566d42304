package org.mimflow.app.internal.hosts.petsc;

import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.FunctionPointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.annotation.Cast;
import org.bytedeco.javacpp.annotation.Const;
import org.bytedeco.javacpp.annotation.Namespace;
import org.bytedeco.javacpp.annotation.Platform;
import org.bytedeco.javacpp.annotation.StdString;

/** The functions of petsc_bridge.h, which describes them. */
@Platform(include = "petsc_bridge.h")
@Namespace("mimflow::petsc")
public final class Petsc {
  private Petsc() {}

  static native void start(@StdString String options);

  static native void finish();

  static native int rank();

  static native int size();

  static native @StdString String unusedOptions();

  static native @Cast("bool") boolean hasPreconditionerOptions();

  static native void reduce(double[] values, int count, @Cast("bool") boolean largest);

  static native void gather(double[] ours, double[] all, int[] starts);

  static native void swap(int[] ranks, int count, int[] starts, double[] sent, double[] received);

  static native void partition(int count, int[] starts, int[] neighbours, int[] owners);

  static native @Cast("bool") boolean claimFailure();

  static native void abort(int status);

  /** Java's side of a product or a preconditioning step. It returns 0 if all went well. */
  public static class Operator extends FunctionPointer {
    protected Operator() {
      allocate();
    }

    private native void allocate();

    public native int call(
        @Cast("bool") boolean precondition, @Const DoublePointer x, DoublePointer y);
  }

  /**
   * BoomerAMG or a factorization on a coarse system, and PETSc's iteration on all face unknowns.
   */
  public static final class FaceSystem extends Pointer {
    FaceSystem(
        int owned,
        int rows,
        int[] numbers,
        int[] starts,
        int[] columns,
        double[] values,
        boolean exact) {
      allocate(owned, rows, numbers, starts, columns, values, exact);
    }

    private native void allocate(
        int owned,
        int rows,
        int[] numbers,
        int[] starts,
        int[] columns,
        double[] values,
        @Cast("bool") boolean exact);

    native void cycle(DoublePointer b, DoublePointer x);

    native int iterate(Operator operator, int size, DoublePointer vector, double target);

    native @StdString String divergence();

    native void destroy();
  }
}
