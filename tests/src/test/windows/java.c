/* Stands in for java.exe under Wine: prints its arguments, one a line, and ends with STATUS. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int count, char **words) {
  if (strcmp(words[count - 1], "-version") == 0) return atoi(getenv("VERSION")) < 17;
  for (int i = 1; i < count; ++i) puts(words[i]);
  return atoi(getenv("STATUS"));
}
