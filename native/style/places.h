/* Where a short form stands for a word, and where it means something else. */
#ifndef GS_STYLE_PLACES_H
#define GS_STYLE_PLACES_H

#include "style/uses.h"

/* Appends the entry for an abbreviating swap, limited to the places where it holds: at most once
 * for whole places, and once for places in which it holds only before some words. */
void gh_place_swap(gh_survey *survey, gh_uses *uses, const gh_swap *swap, gh_entry entry,
                   gh_candidates *list);

#endif
