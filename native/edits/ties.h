/* The evidence that two held values of a cluster are variants, and the changes that follow from it.
 */
#ifndef GS_EDITS_TIES_H
#define GS_EDITS_TIES_H

#include "edits/knowledge.h"
#include "edits/pairs.h"

/* The set relates some value behind `first` to some value behind `second`, in that order. */
typedef struct {
    uint32_t first, second; /* positions among the held values */
    uint32_t set;
    uint32_t needs; /* the verdicts that put those values behind them */
} gs_tie;

typedef struct {
    gs_knowledge *knowledge;
    const gs_pairs *pairs;
    uint32_t cluster;
    GS_VEC(gs_tie) ties;
    uint32_t made_ties; /* the first of them, which tie values that no record came with */
    gs_ids held_of;     /* by original */
} gs_ties;

/* `with_needs` may be false if no changes will be made of them. */
void gs_ties_find(gs_ties *ties, uint32_t cluster, bool with_needs);

/* Adds a change, in no particular direction, for each tie that a yes would complete. */
void gs_ties_propose(gs_ties *ties, uint32_t question, gs_changes *changes);

#endif
