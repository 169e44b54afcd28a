/* How far apart two spellings are. */
#ifndef GS_WORDS_SLIPS_H
#define GS_WORDS_SLIPS_H

#include "base/text.h"

/* The fewest slips that turn one text into the other, where a slip is a character more, fewer or
 * other, or two neighbours exchanged. GS_NONE if they differ over a long stretch. */
uint32_t gs_count_slips(gs_text first, gs_text second);

#endif
