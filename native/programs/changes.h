/* From places to changes of whole values (section 7.1). */
#ifndef GS_PROGRAMS_CHANGES_H
#define GS_PROGRAMS_CHANGES_H

#include "programs/candidates.h"

/* Whether rewriting this side of a place would trade a word for a slip of it. */
bool gp_spreads_slip(gp_candidates *candidates, gp_place *place, int side);

/* A place counts only if the guard lets either value be rewritten there, or one value when the
 * other is a slip. So a group's weight does not depend on its direction. Returns whether it counts.
 */
bool gp_vet_place(gp_candidates *candidates, uint32_t place);
/* Vets the places that are not yet. False if that cost the replacement weight. */
bool gp_vet_replacement(gp_candidates *candidates, uint32_t replacement);

/* Rewrites each graph's left side as its right side, wherever the guard allows and no approval is
 * undone. Spans of one value merge into one change. */
void gp_list_changes(gp_candidates *candidates, const gs_ids *graphs, bool verbatim,
                     gs_changes *changes);

/* Replaces a span of tokens, of which either may be empty. */
typedef struct {
    gs_span span;
    gs_text text;
} gp_splice;

/* Appends the value with splices that are in order and do not touch. */
void gp_put_spliced(gs_heap *heap, gs_buffer *output, gs_text value, const gp_splice *splices,
                    uint32_t count);

#endif
