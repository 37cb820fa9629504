// `twins DIR WORKLOAD` times a C twin of a Duress program, and prints its load and run seconds and its result, as JSON.

#include <stdio.h>
#include <string.h>
#include <time.h>

#include "workloads.h"

enum { MOST_TABLES = 3 };

static const struct {
  const char *name, *files[MOST_TABLES];
  double (*run)(const Table *);
} WORKLOADS[] = {
    {"book", {"loans", "macro", "sectors"}, book},
    {"paths", {"sectors", "loadings", "dynamics"}, paths},
    {"copula", {"obligors", "ratings"}, copula},
};

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char **arguments) {
  for (size_t which = 0; count == 3 && which < sizeof WORKLOADS / sizeof *WORKLOADS; which++) {
    if (strcmp(arguments[2], WORKLOADS[which].name) != 0) continue;
    const char *const *files = WORKLOADS[which].files;
    Table tables[MOST_TABLES];
    double started = now();
    for (int at = 0; at < MOST_TABLES && files[at]; at++) tables[at] = read_table(arguments[1], files[at]);
    double loaded = now(), result = WORKLOADS[which].run(tables);
    printf("{\"load\": %.6f, \"run\": %.6f, \"result\": %.17g}\n", loaded - started, now() - loaded, result);
    return 0;
  }
  fprintf(stderr, "usage: twins DIR book|paths|copula\n");
  return 2;
}
