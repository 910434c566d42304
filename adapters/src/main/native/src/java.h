// Finds or starts a JVM, and runs work on a thread that is attached to it.
#pragma once

#include <functional>

namespace mimflow {

// Throws a std::runtime_error that names the cure if there is no Java.
void with_java(const std::function<void()> &work);

}  // namespace mimflow
