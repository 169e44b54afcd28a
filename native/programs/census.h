/* How often words and structures occur in the column. It counts the originals, so its figures
 * never change, and cannot spoil a bound. Each half is taken when it is first needed. */
#ifndef GS_PROGRAMS_CENSUS_H
#define GS_PROGRAMS_CENSUS_H

#include "programs/phrase.h"
#include "table/table.h"

typedef struct {
    const gs_table *table;
    gs_map words, structures;
    bool words_taken, structures_taken;
} gp_census;

/* How often the rarest of these words occurs: freqGlobal of appendix E. 0 if there are none. */
uint32_t gp_census_words(gp_census *census, const gp_phrase *phrase, gp_word_set words);
/* How many values and tokens have the phrase's structure. */
uint32_t gp_census_structure(gp_census *census, const gp_phrase *phrase);

#endif
