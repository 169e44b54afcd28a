/* How often each word occurs in the column, for scoring constants (appendix E). It counts the
 * originals, when first asked, so its figures never change and cannot spoil a bound. */
#ifndef GS_PROGRAMS_CENSUS_H
#define GS_PROGRAMS_CENSUS_H

#include "programs/phrase.h"
#include "table/table.h"

typedef struct {
    const gs_table *table;
    gs_map words;
    bool taken;
} gp_census;

/* How often the rarest of these words occurs: freqGlobal of appendix E. 0 if there are none. */
uint32_t gp_census_words(gp_census *census, const gp_phrase *phrase, gp_word_set words);

#endif
