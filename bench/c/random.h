// SFC64, the generator that the NumPy twins use, as independent streams side by side: one for each lane of a loop.
#pragma once

#include "maths.h"

enum { LANES = 16 };

typedef struct {
  uint64_t a[LANES], b[LANES], c[LANES], counter[LANES];
} Streams;

INLINE uint64_t next_bits(Streams *s, int lane) {
  uint64_t b = s->b[lane], c = s->c[lane], bits = s->a[lane] + b + s->counter[lane]++;
  s->a[lane] = b ^ (b >> 11);
  s->b[lane] = c + (c << 3);
  s->c[lane] = (c << 24 | c >> 40) + bits;
  return bits;
}

static inline Streams seeded(uint64_t seed) {
  Streams s;
  for (int lane = 0; lane < LANES; lane++) {
    s.a[lane] = s.b[lane] = s.c[lane] = (seed * LANES + lane) * 0x9e3779b97f4a7c15;
    s.counter[lane] = 1;
    for (int turn = 0; turn < 20; turn++) next_bits(&s, lane);
  }
  return s;
}

/** Uniform from 1 up to 2, with 52 random bits. */
INLINE double one_to_two(Streams *s, int lane) { return from_bits(bits_of(1) | next_bits(s, lane) >> 12); }

/** Two standard normal draws for each lane, by the method of Box and Muller. */
INLINE void draw_normals(Streams *restrict s, double *restrict first, double *restrict second) {
  for (int lane = 0; lane < LANES; lane++) {  // vectorised
    double radius = sqrt(-2 * vector_log(2 - one_to_two(s, lane))), half = M_PI * (one_to_two(s, lane) - 1.5);
    double sine = vector_sin(half), cosine = vector_sin(M_PI_2 - fabs(half));
    first[lane] = radius * 2 * sine * cosine;
    second[lane] = radius * (1 - 2 * sine * sine);
  }
}
