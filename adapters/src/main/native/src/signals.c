/* Java handles SIGSEGV as a matter of course. MPI's transports would take that signal when they
 * are loaded, and end the process on it, so this library is loaded first and tells them not to. */
#include <stdlib.h>

__attribute__((constructor)) static void leave_signals_to_java(void) {
  setenv("UCX_ERROR_SIGNALS", "", 0);
}
