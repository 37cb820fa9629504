// book.dur, a tile of loans at a time. Short loops keep more lanes in flight than one long one would.

#include "maths.h"
#include "workloads.h"

enum { TILE = 128, BANKS = 20, QUARTERS = 12 };

double book(const Table *tables) {
  const double *stress = tables[1].column[1], *hpi = tables[1].column[2], *betas = tables[2].column[1];
  const double confidence = normal_quantile(0.999);
  double *const *loans = tables[0].column, totals[BANKS][2 * QUARTERS] = {0};
  for (int first = 0; first < tables[0].rows; first += TILE) {
    const int size = tables[0].rows - first < TILE ? tables[0].rows - first : TILE;
    const double *bank = loans[0] + first, *sector = loans[1] + first, *ead = loans[2] + first;
    const double *pd0 = loans[3] + first, *ltv = loans[4] + first, *maturity = loans[5] + first;
    double beta[TILE], safety[TILE], cover[TILE], alive[TILE], pd[TILE], worst[TILE], results[2 * QUARTERS][TILE];
    for (int i = 0; i < size; i++) beta[i] = betas[(int)sector[i]];
    for (int i = 0; i < size; i++) {  // vectorised
      safety[i] = vector_log((1 - pd0[i]) / pd0[i]);
      cover[i] = 0.8 / ltv[i];
      alive[i] = ead[i];
    }
    for (int t = 0; t < QUARTERS; t++) {
      for (int i = 0; i < size; i++) pd[i] = 1 / (1 + vector_exp(safety[i] - beta[i] * stress[t]));  // vectorised
      for (int i = 0; i < size; i++) worst[i] = normal_quantile(pd[i]);  // vectorised
      for (int i = 0; i < size; i++) {  // vectorised
        double rho = 0.12 + 0.12 * vector_exp(-50 * pd[i]);
        worst[i] = (worst[i] + sqrt(rho) * confidence) / sqrt(1 - rho);
      }
      for (int i = 0; i < size; i++) worst[i] = normal_cdf(worst[i]);  // vectorised
      for (int i = 0; i < size; i++) {  // vectorised
        double root = 0.11852 - 0.05478 * vector_log(pd[i]), b = root * root, lgd = 1 - hpi[t] * cover[i];
        double at_risk = alive[i] * (lgd < 0.05 ? 0.05 : lgd > 1 ? 1 : lgd);
        results[t][i] = at_risk * pd[i];
        results[QUARTERS + t][i] = 12.5 * at_risk * (worst[i] - pd[i]) * (1 + (maturity[i] - 2.5) * b) / (1 - 1.5 * b);
        alive[i] *= 1 - pd[i];
      }
    }
    for (int i = 0; i < size; i++)
      for (int cell = 0; cell < 2 * QUARTERS; cell++) totals[(int)bank[i]][cell] += results[cell][i];
  }
  double total = 0;
  for (int bank = 0; bank < BANKS; bank++)
    for (int cell = 0; cell < 2 * QUARTERS; cell++) total += totals[bank][cell];
  return total;
}
