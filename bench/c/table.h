// The benchmark's CSV files as columns of doubles.
#pragma once

enum { MOST_COLUMNS = 8 };

typedef struct {
  int rows;
  double *column[MOST_COLUMNS];
} Table;

/** Reads FOLDER/NAME.csv, or ends the process. A label such as `b07` is read as its number. */
Table read_table(const char *folder, const char *name);
