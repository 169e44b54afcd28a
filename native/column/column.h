/* What is behind the public handle. */
#ifndef GS_COLUMN_COLUMN_H
#define GS_COLUMN_COLUMN_H

#include "column/codes.h"
#include "column/members.h"
#include "column/provisos.h"
#include "edits/edits.h"
#include "exact/exact.h"
#include "join/settle.h"
#include "programs/programs.h"
#include "style/style.h"
#include "types/type.h"

struct gs_column {
    gs_heap heap;
    gs_options options;
    gs_table table;
    gs_relations relations;
    gs_guard guard;
    gs_rejections rejections;
    gs_programs *programs;
    gs_edits *edits;
    gs_style_log styles;
    gs_spared spared;
    gs_type type;
    uint32_t programs_asked, programs_approved;
    int64_t lead_of_names; /* in the approvals, as column/codes.h counts it */
    gs_map approvals;      /* the verdicts that stand */
    uint64_t history;      /* a digest of the records and of everything reported since */
    uint64_t records_digest;
    const char *cause;
    bool broken;

    /* What calls hand back. */
    gs_offer offer, rival;
    gs_members members;
    gs_buffer bytes, valid;
    GS_VEC(gs_other_member) others;
    gs_ids records, values, sizes;
};

/* Opens every entry point that may allocate. */
#define GS_ENTER(column)                                                                           \
    do {                                                                                           \
        if ((column)->broken)                                                                      \
            return GS_NO_MEMORY;                                                                   \
        if (GS_OUT_OF_MEMORY(&(column)->heap)) {                                                   \
            (column)->broken = true;                                                               \
            return GS_NO_MEMORY;                                                                   \
        }                                                                                          \
    } while (0)

static inline gs_status gs_refuse(gs_column *column, gs_status status, const char *cause) {
    column->cause = cause;
    return status;
}

/* Takes the word `style` off a rule that has a program after it. False for any other rule. */
bool gs_take_program_style(gs_text *question);
gs_rule_sort gs_sort_of_rule(gs_text question);
/* False where each member has its own direction. The rule must be valid. */
bool gs_rule_turns(gs_heap *heap, gs_text question);
/* Why this is no rule, or NULL. */
const char *gs_rule_fault(gs_heap *heap, gs_text question);

/* Adds each line that is not empty, without its provisos. */
void gs_read_lines(gs_heap *heap, gs_text text, gs_pool *lines);

gs_offer *gs_blank_offer(gs_offer *offer);
/* Fills a blank offer with the settled members of a valid rule. GS_OK or GS_STOPPED. */
gs_status gs_match_rule(gs_column *column, gs_text question, bool to_reverse, const gs_stop *stop,
                        gs_offer *offer);
/* What a type would ask, less what has been rejected. It may have no members. */
gs_offer gs_offer_of_type(gs_column *column, gs_type_question question,
                          const gs_pool *passing_over);
/* After a search that ended so, makes another offer the column's if it is worth as much. Releases
 * whichever is left over. */
gs_status gs_take_better(gs_column *column, gs_status status, gs_offer *other);
/* Packs the column's offer for the caller. */
gs_status gs_hand_over(gs_column *column, gs_proposal *proposal);

/* Reads a choice into `changes`: the chosen members, turned as it says. */
gs_status gs_read_choice(gs_column *column, const gs_choice *choice, gs_changes *changes);

/* How members are taken. Only those that are reversed together may follow one another. */
typedef enum { GS_AS_OFFERED, GS_REVERSED_APART, GS_REVERSED_TOGETHER } gs_way;

/* The public calls on verdicts, for changes that are not packed. `chosen` is NULL for all. */
gs_check gs_check_changes(gs_column *column, gs_text question, const gs_changes *changes,
                          const gs_text *chosen, gs_way way);
/* The change that a turned member makes by following another. */
gs_change gs_following(gs_table *table, const gs_change *turned, const gs_change *leader);
void gs_approve_changes(gs_column *column, uint32_t verdict, gs_text question, gs_changes *changes,
                        bool reversed);
void gs_reject_changes(gs_column *column, gs_text question, gs_changes *changes);

/* gs_column_try and the verdict that follows from it, with no members packed. */
gs_status gs_column_run(gs_column *column, uint32_t verdict, gs_rule rule, const gs_stop *stop,
                        gs_check *check);

#endif
