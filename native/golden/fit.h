/* The steps of a fit, in order. Each reads the column through what the ones before have learned.
 *
 * A step takes what it needs for a while from `scratch`, and what goes into the profile from
 * `kept`.
 */
#ifndef GS_GOLDEN_FIT_H
#define GS_GOLDEN_FIT_H

#include "base/parallel.h"
#include "golden/dispute.h"

typedef struct {
    gs_golden *golden;
    const gs_clustered *records;
    uint32_t column;
    gs_heap *scratch, *kept;
    gs_cluster_view *cluster; /* shared by a column's steps, so that each text is read once */
    const gs_stop *stop;
} gs_fitting;

/* Asks ahead for the cells that follow those from `start` to `end` of the sample's records. */
__attribute__((always_inline)) static inline void
gs_fetch_ahead(const gs_fitting *fitting, gs_membership sample, uint32_t start, uint32_t end) {
    enum { AHEAD = 8 }; /* records */
    const gs_clustered *records = fitting->records;
    uint32_t count = sample.starts[sample.count];
    for (uint32_t at = start; at < end && at + 2 * AHEAD < count; at++)
        for (int bytes = 0; bytes < 2; bytes++) {
            uint32_t record = sample.records[at + (bytes ? AHEAD : 2 * AHEAD)];
            gs_fetch_cell(&records->columns[fitting->column], record, bytes);
            gs_fetch_cell(&records->sources, record, bytes);
        }
}

/* The column in a cluster of the sample. If the fit has been stopped, it unwinds instead. */
static inline gs_dispute *gs_visit(const gs_fitting *fitting, gs_membership sample,
                                   uint32_t place) {
    if (gs_stopped(fitting->stop))
        gs_heap_fail(fitting->scratch);
    gs_fetch_ahead(fitting, sample, sample.starts[place], sample.starts[place + 1]);
    gs_enter_cluster(fitting->cluster, gs_records_in(sample, place));
    return gs_gather(fitting->cluster, fitting->column);
}

/* A vote of three voices or more, in short: enough to count it again with other weights. */
typedef struct {
    uint32_t first_claim, claim_count, first_loan, loan_count;
    bool is_judged;
    uint32_t winner; /* or GS_NONE for a tie */
} gs_poll;

typedef struct {
    uint32_t source; /* or GS_NONE */
    uint32_t value, share;
    uint32_t own_share; /* what is left of that once copiers have shared their votes */
} gs_poll_claim;

/* What the sample's disputes in one column leave for the steps that compare columns. */
typedef struct {
    GS_VEC(gs_poll) polls;
    GS_VEC(gs_poll_claim) claims;
    GS_VEC(gs_loan) loans;
    uint8_t *camps;   /* by record of the sample: 0 if akin to the strongest value, and so on */
    uint64_t letters; /* of the strongest values, together */
    uint32_t filled;  /* the clusters that have one */

} gs_evidence;

enum { GS_NO_CAMP = UINT8_MAX };

/* survey.c: the notation that any of the records shows; what the sample's values are like. */
void gs_find_notation(const gs_fitting *fitting, gs_membership sample);
void gs_survey_column(const gs_fitting *fitting, gs_membership sample);

/* habits.c: how values differ within clusters. */
void gs_learn_habits(const gs_fitting *fitting, gs_membership sample);

/* voids.c: the column's own placeholders, and the widths at which it is cut off. */
void gs_learn_voids(const gs_fitting *fitting, gs_membership sample);

/* confusions.c */
void gs_learn_confusions(const gs_fitting *fitting, gs_membership sample);

/* evidence.c */
void gs_gather_evidence(const gs_fitting *fitting, gs_membership sample, gs_evidence *evidence);
void gs_release_evidence(gs_heap *heap, gs_evidence *evidence);

/* The rest take every column's evidence. */

/* copying.c. If there are copiers, it returns some busy sources that are unlike one another. */
gs_ids gs_find_copiers(const gs_fitting *fitting, gs_evidence *evidence);
/* trust.c. It finds the copiers too. */
void gs_weigh_sources(const gs_fitting *fitting, gs_evidence *evidence);
/* links.c */
void gs_link_columns(const gs_fitting *fitting, gs_membership sample, const gs_evidence *evidence);

static inline gs_column_habits *gs_habits_of(const gs_fitting *fitting) {
    return &fitting->golden->columns[fitting->column];
}

#endif
