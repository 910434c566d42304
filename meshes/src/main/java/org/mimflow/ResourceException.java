package org.mimflow;

/** A computation that did not converge, or that does not fit in memory. */
public final class ResourceException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public ResourceException(String message) {
    super(message);
  }
}
