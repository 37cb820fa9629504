// Reads only what peer.py writes: no quotes and no gaps. The benchmark does not compare its time.

#include "table.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

Table read_table(const char *folder, const char *name) {
  char path[4096], line[1024];
  snprintf(path, sizeof path, "%s/%s.csv", folder, name);
  FILE *file = fopen(path, "r");
  if (!file || !fgets(line, sizeof line, file)) {
    fprintf(stderr, "cannot read %s\n", path);
    exit(1);
  }
  Table table = {0};
  for (int room = 0; fgets(line, sizeof line, file); table.rows++) {
    if (table.rows == room) {
      room = 2 * room + 64;
      for (int at = 0; at < MOST_COLUMNS; at++) table.column[at] = realloc(table.column[at], room * sizeof(double));
    }
    char *field = strtok(line, ",");
    for (int at = 0; field && at < MOST_COLUMNS; at++, field = strtok(NULL, ",")) {
      while (isalpha((unsigned char)*field)) field++;
      table.column[at][table.rows] = strtod(field, NULL);
    }
  }
  fclose(file);
  return table;
}
