/* Puts an edit's question into words for the reviewer. */
#ifndef GS_EDITS_WORDING_H
#define GS_EDITS_WORDING_H

#include "edits/knowledge.h"

/* Fills in the rule, the description and `quotes_value`, for an offer that has its members. */
void gs_word_offer(gs_knowledge *knowledge, const gs_edit *question, gs_offer *offer);

#endif
