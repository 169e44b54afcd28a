/* Values that stand for no value. */
#ifndef GS_WORDS_PLACEHOLDER_H
#define GS_WORDS_PLACEHOLDER_H

#include "words/lexicon.h"

/* Whether its letters are those of `N/A`, `NaN`, `null` or the like, which programs write in any
 * domain. It may be real all the same: `NA` is Namibia, and `Nan` a name. */
bool gs_looks_like_placeholder(const gs_lexicon *lexicon, gs_reading reading);

#endif
