/* The guard's own test, for a caller that knows more than gs_guard_allows does. */
#ifndef GS_JOIN_BRIDGES_H
#define GS_JOIN_BRIDGES_H

#include "align/relations.h"
#include "join/guard.h"

/* Which edits the reviewer has said yes to, or would by approving the group at hand. */
typedef struct {
    bool (*accepts)(void *context, uint32_t edit);
    void *context;
} gs_consent;

/* All zeroes but for the first two. */
struct gs_guard {
    gs_table *table;
    gs_relations *relations;
    const gs_consent *consent;
    uint32_t cluster;
    gs_ids values; /* the survivor, the others gathered, and the originals behind them */
};

/* Starts to gather values of a cluster onto one of them. `consent` may be NULL. */
void gs_guard_begin(gs_guard *guard, uint32_t cluster, uint32_t survivor,
                    const gs_consent *consent);

/* Takes in the records that hold this value, if they may join those gathered so far. `direct` says
 * that the group's own change leads from it to the survivor, with no value between. */
bool gs_guard_admit(gs_guard *guard, uint32_t value, bool direct);

#endif
