/* Candidate replacements (section 3, appendix A), kept in step with the table (section 7.1). */
#ifndef GS_PROGRAMS_CANDIDATES_H
#define GS_PROGRAMS_CANDIDATES_H

#include "join/guard.h"
#include "programs/alignment.h"
#include "programs/replacements.h"

typedef struct {
    uint32_t low, high; /* value ids */
    uint32_t first_place;
} gp_pair;

typedef GS_VEC(gp_pair) gp_pairs;

typedef struct {
    gp_pairs pairs;   /* by `low`, then `high` */
    uint32_t version; /* of the cluster that they reflect, or 0 */
} gp_cluster_pairs;

typedef struct {
    gs_table *table;
    gs_guard *guard;
    gp_replacements all;
    gp_cluster_pairs *clusters;
    bool begun, abridged;
    uint32_t pairs_by_traits[1 << GP_TRAIT_COUNT];

    gs_ids value_phrases;
    gp_tokens tokens; /* the rest is scratch space */
    GS_VEC(gp_tokenized) tokenized;
    gs_ids ranked, positions;
    gp_pairs wanted;
    gs_buffer rewritten;
} gp_candidates;

void gp_candidates_open(gp_candidates *candidates, gs_table *table, gs_guard *guard);

/* Follows every cluster that changed. False if it was stopped; the next call goes on from there. */
bool gp_candidates_update(gp_candidates *candidates, const gs_stop *stop);
/* Removes every place, so that the next update starts afresh. */
void gp_candidates_clear(gp_candidates *candidates);

/* Adds a place to a pair. Its spans must hold different text. */
void gp_pair_add_place(gp_candidates *candidates, gp_pair *pair, gp_place place);
void gp_pairs_sort(gs_heap *heap, gp_pairs *pairs);

#endif
