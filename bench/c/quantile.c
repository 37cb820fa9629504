// A quantile by Hoare's selection, without a full sort.

#include "workloads.h"

double quantile(double *values, int count, double level) {
  double place = level * (count - 1);
  int rank = (int)place;
  for (int low = 0, high = count - 1; low < high;) {
    double pivot = values[rank];
    int left = low, right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      double kept = values[left];
      values[left++] = values[right];
      values[right--] = kept;
    }
    if (right < rank) low = left;
    if (rank < left) high = right;
  }
  double next = values[rank + 1];
  for (int at = rank + 2; at < count; at++) next = values[at] < next ? values[at] : next;
  return values[rank] + (place - rank) * (next - values[rank]);
}
