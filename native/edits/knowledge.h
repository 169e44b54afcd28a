/* What the verdicts so far say about each edit, and so what is left to ask about each set of them.
 *
 * Of the verdicts that cover an edit, the narrowest holds. After a no, only narrower questions
 * remain; after a yes, none.
 */
#ifndef GS_EDITS_KNOWLEDGE_H
#define GS_EDITS_KNOWLEDGE_H

#include "align/habits.h"
#include "align/relations.h"
#include "edits/guess.h"
#include "table/offer.h"

typedef struct {
    gs_edit question;
    gs_decision decision;
    uint32_t needs; /* its verdict, as a list in the table's `need_sets` */
} gs_answer;

typedef struct {
    uint32_t answer; /* the one that holds, or GS_NONE */
    uint8_t kind;    /* a copy, so that most edits are passed over without a look at them */
    bool is_habit;
    bool is_free; /* it only notes that numbers kept their order, as expected */
    bool touched; /* by the answers that the last update took in */
} gs_edit_state;

typedef struct {
    uint32_t asks[GS_BREADTHS]; /* the questions whose yes would complete the set */
    uint8_t ask_count;
    bool promising; /* some edit is missing, and each that is will probably be approved */
    bool current;
    bool touched; /* by the answers that the last update took in */
} gs_set_state;

typedef struct {
    gs_relations *relations;
    GS_VEC(gs_answer) answers;
    uint32_t answers_seen; /* those that `edits` reflects */
    GS_VEC(gs_edit_state) edits;
    GS_VEC(gs_set_state) sets;
    gs_pool questions; /* each a gs_edit */
} gs_knowledge;

/* Takes in new answers. Returns whether there were any. */
bool gs_knowledge_update(gs_knowledge *knowledge);
void gs_knowledge_forget(gs_knowledge *knowledge);

/* The approval that covers an edit, or NULL. */
const gs_answer *gs_approval_of(gs_knowledge *knowledge, uint32_t edit);
bool gs_is_accepted(gs_knowledge *knowledge, uint32_t edit);
/* Whether a yes to the question would be the verdict that holds for the edit. */
bool gs_would_cover(gs_knowledge *knowledge, const gs_edit *question, uint32_t edit);

/* Of those that are left to ask about an edit. False if there is none. */
bool gs_broadest_question(gs_knowledge *knowledge, uint32_t edit, gs_edit *question);

/* Works out a set's state afresh. */
void gs_examine_set(gs_knowledge *knowledge, uint32_t set);

/* The pointer lasts until the next call. */
static inline const gs_set_state *gs_set_state_of(gs_knowledge *knowledge, uint32_t set) {
    if (set >= knowledge->sets.count || !knowledge->sets.items[set].current)
        gs_examine_set(knowledge, set);
    return &knowledge->sets.items[set];
}

static inline const gs_edit *gs_question_in(const gs_knowledge *knowledge, uint32_t id) {
    return gs_edit_in(&knowledge->questions, id);
}

#endif
