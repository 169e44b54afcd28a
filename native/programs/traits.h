/* What a replacement does to its words, whichever program does it.
 *
 * This refines section 7.2. One program explains both `05` to `5` and `15` to `5`, and a constant
 * explains `Review A` to `Review D` along with `Review B` to `Review D`. So replacements share a
 * structure group only if they also have the same traits and pin the same words.
 */
#ifndef GS_PROGRAMS_TRAITS_H
#define GS_PROGRAMS_TRAITS_H

#include "programs/phrase.h"

typedef enum {
    GP_REORDERS = 1 << 0,
    GP_RESPLITS = 1 << 1, /* the same characters, with other breaks between words */
    GP_CLIPS = 1 << 2,
    GP_CONTRACTS = 1 << 3,
    GP_ACRONYM = 1 << 4,
    GP_CUTS_NUMBER = 1 << 5,
    /* One side has something that the other lacks. */
    GP_EXTRA_INITIAL = 1 << 6,
    GP_EXTRA_SHORT_WORD = 1 << 7,
    GP_EXTRA_WORD = 1 << 8,
    GP_EXTRA_NUMBER = 1 << 9,
    GP_SWAPS = 1 << 10,   /* each side has */
    GP_FOREIGN = 1 << 11, /* the sides have little or nothing in common */
    GP_TRAIT_COUNT = 12,

    GP_LOSSLESS = GP_REORDERS | GP_RESPLITS,
    GP_EXTRAS = GP_EXTRA_INITIAL | GP_EXTRA_SHORT_WORD | GP_EXTRA_WORD | GP_EXTRA_NUMBER
} gp_trait;

typedef uint16_t gp_traits;

/* The traits that put meaning at risk, which are those that a rule names. */
static inline gp_traits gp_losses(gp_traits traits) {
    return traits & ~GP_LOSSLESS;
}

typedef struct {
    gp_traits traits;
    /* No string function makes the pinned words of the right side, so they are constants. Those of
     * the left side are what the constants stand for. */
    gp_word_set pinned_left, pinned_right;
    uint32_t unshared; /* letters in words that have no counterpart */
    bool verbatim;     /* no program says more than quoting both sides does */
    bool own_inverse;  /* moving the words twice puts them back */
} gp_relation;

gp_relation gp_relate(const gp_phrase *left, const gp_phrase *right);

/* The same for replacements of one structure group. It depends on their bytes alone. */
uint64_t gp_group_key(const gp_phrase *left, const gp_phrase *right, const gp_relation *relation);

#endif
