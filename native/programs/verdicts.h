/* What the verdicts on programs teach: what not to ask, and how likely a yes is. */
#ifndef GS_PROGRAMS_VERDICTS_H
#define GS_PROGRAMS_VERDICTS_H

#include "programs/replacements.h"
#include "programs/rule.h"
#include "table/offer.h"

typedef struct {
    gp_rule *rule; /* if approved, it points the way it was applied */
    bool approved;
    uint32_t earlier; /* the verdict before it on a rule with the same left side */
} gp_verdict;

typedef struct {
    double yes, no;
} gp_tally;

typedef struct {
    gs_heap *heap;
    GS_VEC(gp_verdict) log;
    gs_map latest;

    gp_tally by_trait[GP_TRAIT_COUNT], by_traits[1 << GP_TRAIT_COUNT];
    double chances[1 << GP_TRAIT_COUNT]; /* of a yes */
    bool chances_current;

    gp_traits shortening; /* last approved toward the side that says less */
    gs_map favour;        /* by structure of several words: how many approvals wrote it */

    uint32_t verdicts_enforced, replacements_checked;
} gp_verdicts;

void gp_verdicts_learn(gp_verdicts *verdicts, gs_text question, gs_decision decision);
void gp_verdicts_forget(gp_verdicts *verdicts);

/* Retires the replacements that rejected rules explain, and brings the chances up to date. */
void gp_verdicts_enforce(gp_verdicts *verdicts, gp_replacements *all);

/* The direction of the replacement that an approved rule last applied, as a graph, or GS_NONE. */
uint32_t gp_approved_graph(const gp_verdicts *verdicts, const gp_replacements *all,
                           uint32_t replacement);
uint32_t gp_favour(const gp_verdicts *verdicts, const gp_phrase *phrase);

/* Appends the graphs that the rule explains from left to right, by number. Most replacements soon
 * have no place left, and only a ban needs those. */
void gp_recognize(const gp_replacements *all, const gp_rule *rule, bool placeless_too,
                  gs_ids *graphs);

#endif
