/* The spelling that two variants become: one that is no worse than either in any respect. */
#ifndef GS_JOIN_BLEND_H
#define GS_JOIN_BLEND_H

#include "join/evidence.h"

/* Usually one of the two, and the first if nothing speaks for the second. If each is the better in
 * some respect it is a new value: `Mary Lee` and `LEE, MARY J.` give `Mary J. Lee`. GS_NONE if
 * there is no such spelling. */
uint32_t gs_best_of(gs_evidence *evidence, uint32_t cluster, gs_spelling first, gs_spelling second,
                    const gs_consent *consent);

/* The same where no new value will do, so that a mere preference goes unmet. */
uint32_t gs_better_of(gs_evidence *evidence, uint32_t cluster, gs_spelling first,
                      gs_spelling second, const gs_consent *consent);

#endif
