/* The members of rejected, held and skipped groups, so that no question comes back in other words.
 */
#ifndef GS_JOIN_DOUBTS_H
#define GS_JOIN_DOUBTS_H

#include "table/table.h"

/* All zeroes but for the heap. */
typedef struct {
    gs_heap *heap;
    gs_map latest; /* by a pair of values, either way round: its last rejection */
    gs_ids sizes;  /* by rejection: its members */
    gs_map taken;  /* the pairs of the questions that this one search passes over */
} gs_doubts;

void gs_doubts_add(gs_doubts *doubts, const gs_changes *rejected);
void gs_doubts_pass_over(gs_doubts *doubts, const gs_changes *members);
void gs_doubts_end_search(gs_doubts *doubts);
void gs_doubts_forget(gs_doubts *doubts);

/* Takes out the members that have been rejected. */
void gs_doubts_remove(const gs_doubts *doubts, gs_changes *members);

/* What is left of the chance of a yes, from 1 for members that no rejection touched to 0 for a
 * group that was rejected before or is passed over. A small part of a rejected group may well be
 * its good part, if the question singles it out by its words or place. `by_chance` says that it
 * does not. */
double gs_doubts_factor(const gs_doubts *doubts, const gs_changes *members, bool by_chance);

#endif
