/* Logarithms and powers that are the same on every machine, which libm's are not. */
#ifndef GS_GOLDEN_ARITHMETIC_H
#define GS_GOLDEN_ARITHMETIC_H

#include <math.h>

#define GS_LN2 0.6931471805599453

/* Of a positive number, to about six places. */
static inline double gs_ln(double x) {
    int power;
    double half = frexp(x, &power), z = (half - 1) / (half + 1), z2 = z * z;
    return power * GS_LN2 +
           2 * z * (1 + z2 * (1. / 3 + z2 * (1. / 5 + z2 * (1. / 7 + z2 * (1. / 9 + z2 / 11)))));
}

static inline double gs_exp(double x) {
    x = x < -60 ? -60 : x > 60 ? 60 : x;
    double power = floor(x / GS_LN2 + 0.5), r = x - power * GS_LN2;
    return ldexp(1 + r * (1 + r / 2 * (1 + r / 3 * (1 + r / 4 * (1 + r / 5)))), (int)power);
}

/* From -1 to 1, and half of the way there at `scale`. */
static inline double gs_squash(double x, double scale) {
    return x / (fabs(x) + scale);
}

#endif
