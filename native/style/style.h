/* House style: an approved edit, turned into a rule that needs nothing but the value itself.
 *
 *     style words "st" "Street" "suite" ""
 *     style case title
 *     style layout padded "9/9/9999" "{3}-{1}-{2}"
 */
#ifndef GS_STYLE_STYLE_H
#define GS_STYLE_STYLE_H

#include "align/relations.h"
#include "table/offer.h"

/* Writes the rule that the applied members of an edit's group follow. Returns why they follow
 * none, or NULL. */
const char *gs_style_learn(gs_relations *relations, gs_text question, const gs_changes *applied,
                           gs_buffer *rule);

/* Offers a valid rule's change to every held value that it fits. The changes are not settled. */
void gs_style_match(gs_relations *relations, gs_text rule, gs_offer *offer);

/* Returns why this is no rule, or NULL. */
const char *gs_style_check_rule(gs_heap *heap, gs_text rule);

#endif
