/* The work in progress behind gp_relate. */
#ifndef GS_PROGRAMS_PAIRING_H
#define GS_PROGRAMS_PAIRING_H

#include "programs/traits.h"

/* Pairs off the words of two phrases, surest pairs first. */
typedef struct {
    const gp_phrase *left, *right;
    gp_word_set free_left, free_right;
    uint8_t source[GP_MOST_WORDS]; /* of each word on the right */
    gp_relation relation;
} gp_pairing;

static inline bool gp_several(gp_word_set words) {
    return words & (words - 1);
}

/* Pairs all the free words at once, if they are the same characters with other breaks. */
void gp_pair_resplit(gp_pairing *p);
/* Pairs single words with the several that make them up. */
void gp_pair_parts(gp_pairing *p);

#endif
