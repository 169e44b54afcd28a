/* One chain of survivorship rules at work in one cluster: each rule narrows the records. */
#ifndef GS_GOLDEN_DECISION_H
#define GS_GOLDEN_DECISION_H

#include "golden/dispute.h"

typedef struct {
    const gs_chain *chain;
    bool decided;
    bool is_preferred; /* a steward's preference among sources speaks for the winner */
    bool is_adrift; /* a steward has set a value in a tied or leading column that no record has */
    bool gave_way;  /* to another column, in a clash */
    double chance;  /* of the winner, before that */
    uint8_t rule;   /* that left one value standing */
    GS_VEC(gs_text) rows; /* by member: its values in the chain's columns, as one text */
    gs_ids voters;        /* the members whose row is not blank */
    gs_ids heard;         /* those of them that go with the golden value of the column's lead */
    gs_ids running;       /* in the end the winner, or one for each value that all_distinct keeps */
    gs_ids row_of;        /* by member, once numbered: equal where the rows are */
} gs_narrowing;

/* The columns whose choice may differ between two versions of the records. */
typedef struct {
    bool *has;      /* by column */
    gs_ids changed; /* those whose own cells differ */
} gs_scope;

typedef GS_VEC(int64_t) gs_losses;

typedef struct {
    gs_cluster_view cluster;
    gs_cluster_view as_given; /* before any review, and without types */
    uint32_t overridden;      /* the cluster, once its overrides are in force; until then GS_NONE */
    uint32_t preference_count; /* of those in force in it */
    bool has_ties;
    bool explains;         /* the scores are wanted, and not only the winners */
    const gs_scope *scope; /* if only some columns are to be decided */
    gs_narrowing *decisions;
    uint32_t *chain_of;     /* by column, or GS_NONE */
    GS_VEC(int64_t) marks;  /* by place among the running: what a rule gives each */
    GS_VEC(int64_t) losses; /* by column and member: how far its value is behind the best */
    gs_losses record_losses;
    gs_losses outside_losses; /* in the columns out of scope. Empty until they are needed */
    bool lacks_outside;       /* the record losses do not have those yet */
    gs_ids unjudged;          /* the columns whose originals are not in the losses yet */
    gs_pool joined;
    gs_buffer scratch;
    gs_ids sorted, tally, open;
    GS_VEC(uint8_t) stands; /* by member, while linking */
} gs_chooser;

static inline bool gs_is_in_scope(const gs_chooser *chooser, uint32_t column) {
    return !chooser->scope || chooser->scope->has[column];
}

/* Keeps the running members with the highest mark. */
void gs_keep_best_marked(gs_chooser *chooser, gs_narrowing *decision);

/* rules.c */

/* Finds the rows and the voters, who are all heard and all running. */
void gs_open_decision(gs_chooser *chooser, gs_narrowing *decision);
void gs_run_chain(gs_chooser *chooser, gs_narrowing *decision);
/* Sets `row_of`, and in the chooser's `tally` how many voters each row has. */
void gs_number_rows(gs_chooser *chooser, gs_narrowing *decision);

/* truth.c */

/* Weighs every column in dispute, to see which records tend to be on the losing side. It goes by
 * the originals, since a record whose slips a review has mended is no sounder for that. */
void gs_judge_records(gs_chooser *chooser);
/* Whether a gathered column is sure to give its records the losses that its originals do. */
bool gs_loses_as_originals(const gs_chooser *chooser, uint32_t column);
/* Adds to a lone column's scores what that says of their records, if it is still owed. */
void gs_pay_credit(gs_chooser *chooser, const gs_narrowing *decision);
/* Only a chain's last rule settles close calls: an earlier one leaves them to the next. */
void gs_discover_truth(gs_chooser *chooser, gs_narrowing *decision, bool is_last);
/* Of each value that is running, keeps the members that write it best. */
void gs_keep_best_forms(gs_chooser *chooser, gs_narrowing *decision, gs_dispute *dispute);

/* following.c */

static inline gs_narrowing *gs_decision_on(gs_chooser *chooser, uint32_t column) {
    return &chooser->decisions[chooser->chain_of[column]];
}

bool gs_is_overridden(const gs_chooser *chooser, uint32_t column);
/* Whether its close calls go together with those of other columns. */
bool gs_may_be_linked(const gs_chooser *chooser, uint32_t column);

/* Runs every chain in scope, with the columns that belong together kept so, and as a steward has
 * said. */
void gs_decide_cluster(gs_chooser *chooser, uint32_t cluster);

/* scope.c */

gs_scope gs_scope_of(gs_heap *heap, const gs_golden *golden, const gs_clustered versions[2]);
bool gs_versions_differ(const gs_scope *scope, const gs_clustered versions[2], gs_list members);
/* Of a cluster that was decided within a scope: false if its other columns may have to be, too. */
bool gs_stays_in_scope(const gs_chooser *chooser);

/* lineage.c: writes what `chosen` asks for beside the winners. */
void gs_explain_decision(gs_chooser *chooser, gs_narrowing *decision, const gs_chosen *chosen,
                         uint32_t cluster);

/* comparable.c: cells as the rules on dates and numbers read them. */

bool gs_reads_dates(const gs_survivorship_rule *rule);
bool gs_reads_numbers(const gs_survivorship_rule *rule);
bool gs_instant_in(const gs_golden *golden, const gs_survivorship_rule *rule, gs_text text,
                   int64_t *instant);
bool gs_amount_in(const gs_golden *golden, const gs_survivorship_rule *rule, gs_text text,
                  gs_number *number);

#endif
