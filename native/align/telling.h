/* Differences that look like spelling, and are often meaning. Each gets a question of its own. */
#ifndef GS_ALIGN_TELLING_H
#define GS_ALIGN_TELLING_H

#include "align/sides.h"

/* Whether a difference is GS_TELLING: that between a word and its longer partner on `side`, or
 * between the gaps before two slots. */
bool gs_words_tell_apart(const gs_aligner *aligner, int side, const gs_slot *poorer,
                         const gs_slot *better);
bool gs_gaps_tell_apart(const gs_aligner *aligner, uint32_t first, uint32_t second);

/* The same for marks that follow a number as its unit, and so move with it: `5"`. */
bool gs_unit_marks_differ(const gs_aligner *aligner, uint32_t first, uint32_t second);

/* Whether a lone letter may be the numeral of `Carl Webb V`, and no initial. */
bool gs_is_numeral_at(const gs_aligner *aligner, int side, uint32_t at);

/* Whether the case of a unit is all that differs in case: `5 mW` and `5 MW`. Where other words
 * differ too, the whole value was just written in capitals. */
bool gs_only_units_differ_in_case(const gs_aligner *aligner);

#endif
