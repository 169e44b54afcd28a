/* An edit's question in a steward's words, with examples from its members. */
#ifndef GS_EDITS_WORDING_H
#define GS_EDITS_WORDING_H

#include "edits/knowledge.h"
#include "join/consent.h"

/* Fills in the offer's question, description and `quotes_value`. The consent is that of a yes. */
void gs_word_offer(gs_knowledge *knowledge, const gs_edit *question, const gs_consent *consent,
                   gs_offer *offer);

#endif
