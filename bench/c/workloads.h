// The C twins. Each takes its tables in the order that main.c names them, and gives the program's `result`.
// The benchmark refuses to run unless gcc reports every loop marked `// vectorised` as such.
#pragma once

#include "table.h"

double book(const Table *tables);
double paths(const Table *tables);
double copula(const Table *tables);

/** Interpolated as NumPy does, for a level below 1. It reorders the values. */
double quantile(double *values, int count, double level);
