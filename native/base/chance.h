/* The chance of a yes, from a first guess and the verdicts since. */
#ifndef GS_BASE_CHANCE_H
#define GS_BASE_CHANCE_H

typedef struct {
    double chance; /* before any verdict */
    double weight; /* how many verdicts that guess is worth */
} gs_prior;

static inline double gs_smoothed_chance(gs_prior prior, double approved, double asked) {
    return (prior.weight * prior.chance + approved) / (prior.weight + asked);
}

#endif
