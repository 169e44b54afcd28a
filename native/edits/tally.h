/* How many values each question would join, kept up to date cluster by cluster.
 *
 * A count starts as an upper bound, which ignores the guard, and falls to the true figure once the
 * question's members are worked out. Only true figures decide, so a warm tally and a new one agree.
 */
#ifndef GS_EDITS_TALLY_H
#define GS_EDITS_TALLY_H

#include "edits/ties.h"

typedef struct {
    uint32_t question, joins;
} gs_share;

typedef struct {
    uint32_t cluster, version; /* a version of 0 asks for a recount */
    uint32_t promising_joins;
    GS_VEC(gs_share) shares;
    gs_ids made_sets; /* those of the ties of values that no record came with */
    gs_ids consulted; /* the edits whose standing brought some count below its bound */
} gs_cluster_tally;

typedef struct {
    uint32_t joins, clusters;
} gs_total;

typedef struct {
    uint32_t cluster, edit;
} gs_consultation;

typedef struct {
    gs_ties ties;
    bool has_ties;                     /* they were found for a proposal, since the last update */
    GS_VEC(gs_cluster_tally) clusters; /* those with more than one original */
    GS_VEC(gs_total) totals;           /* by question */
    uint64_t promising_joins;          /* an estimate of what is left to join */
    GS_VEC(gs_tie) asked;              /* scratch: ties, with a question in place of each set */
    gs_ids parents;
    gs_ids visited; /* the clusters of the last proposal, as positions in `clusters` */
    GS_VEC(gs_consultation) consulted; /* since then, in order of cluster */
    gs_ids consulted_at;               /* by edit: its last position there, if it has one */
} gs_tally;

void gs_tally_open(gs_tally *tally, gs_knowledge *knowledge, const gs_pairs *pairs);
/* False if it was stopped. */
bool gs_tally_update(gs_tally *tally, const gs_stop *stop);
void gs_tally_forget(gs_tally *tally);

/* Adds the question's changes, unsettled, for every cluster in which it may join something. */
void gs_tally_propose(gs_tally *tally, uint32_t question, gs_changes *changes);
/* Notes that a cluster's members depend on what has been said of an edit. */
void gs_tally_consult(gs_tally *tally, uint32_t cluster, uint32_t edit);
/* Replaces the counts of the last proposal with those of its members, in order of cluster. */
void gs_tally_correct(gs_tally *tally, uint32_t question, const gs_changes *members);

#endif
