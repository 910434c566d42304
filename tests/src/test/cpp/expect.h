#pragma once

#include <cmath>
#include <cstdio>
#include <string>

inline int checks = 0, failures = 0;

inline void expect(bool holds, const std::string &what) {
  ++checks;
  if (holds) return;
  ++failures;
  std::printf("FAILED: %s\n", what.c_str());
}

inline void expect_near(double found, double wanted, double tolerance, const std::string &what) {
  char figures[80];
  std::snprintf(figures, sizeof figures, ": %.15g, not %.15g", found, wanted);
  expect(std::abs(found - wanted) <= tolerance, what + figures);
}

inline int verdict() {
  std::printf("%d of %d checks hold\n", checks - failures, checks);
  return failures > 0;
}
