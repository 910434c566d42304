package org.mimflow.darcy;

/**
 * One line of a water budget: the rates at which something adds water and takes it away. Neither is
 * negative, and over all lines they add up alike.
 *
 * @param kind "boundary", "well", "exchange", "source" or "storage"
 */
public record Budget(String kind, String name, double in, double out) {}
