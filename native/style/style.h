/* House style: rules that need nothing but the value itself, and so reach the whole column.
 *
 *     style words "st" "Street" at "a _" "suite" ""
 *     style case title
 *     style layout padded "9/9/9999" "{3}-{1}-{2}"
 *
 * All that was learned stands in a rule's text. docs/style-rules.md has the syntax.
 *
 * Styles are drafted from the approved changes, and from any format that three in four clusters
 * share.
 *
 * - A word or layout goes the way that the steward approved, or else toward the more frequent form.
 * - An abbreviation is expanded only in positions where matched records show both forms, so
 *   `5 Elm St` changes but `9 St Marks Pl` does not.
 * - If over a third of a column's abbreviations have no single full form, as in journal titles,
 *   none is expanded, because the column would end up half expanded.
 * - An approved swap of words is drafted only if it replaces a symbol such as `&`, or fixes a typo
 *   of a far more frequent word. Not every `Harry` is a `Henry`.
 * - `3/5/2020` takes the layout of `3.5.2020` only if a cluster has both, because the two could
 *   order day and month differently.
 * - Likely acronyms keep their capitals, and likely codes such as `NO` gain no full stop.
 * - After a no to a style that changes many words, its first few words are asked one at a time.
 */
#ifndef GS_STYLE_STYLE_H
#define GS_STYLE_STYLE_H

#include "align/relations.h"
#include "base/facts.h"
#include "join/rejections.h"
#include "table/offer.h"

/* Returns why this is no rule, or NULL. */
const char *gs_style_check_rule(gs_heap *heap, gs_text rule);
void gs_style_note(gs_facts *facts, gs_text rule);

typedef GS_VEC(uint8_t) gs_bits;

/* The values that recent rules were found to leave alone, since each search drafts much the same
 * rules as the last. All zeroes knows of none. */
typedef struct {
    gs_pool rules;
    GS_VEC(gs_bits) values; /* by rule */
} gs_spared;

/* Offers a valid rule's change to every held value that it fits. The changes are not settled. */
void gs_style_match(gs_relations *relations, gs_spared *spared, gs_text rule, gs_offer *offer);

/* Takes out the rearrangements that the profile speaks against. */
void gs_style_screen(gs_relations *relations, gs_changes *changes);

/* Makes sure that the profile has its counts for style. */
void gs_style_fit(gs_relations *relations);

/* Writes the rule that the applied members of an edit's group follow. Returns why they follow
 * none, or NULL. */
const char *gs_style_learn(gs_relations *relations, gs_text question, const gs_changes *applied,
                           gs_buffer *rule);

/* The same for those that swap whole values, in place of whatever `rule` had. False if none does.
 */
bool gs_style_learn_values(gs_relations *relations, const gs_changes *applied, gs_buffer *rule);
/* Whether its two sides have no word in common, as `DE` and `Germany`. */
bool gs_swaps_whole_value(gs_relations *relations, const gs_change *change);

/* The standing verdicts on styles, in order. All zeroes is none. */
typedef struct {
    uint32_t rule; /* in `rules` */
    bool approved;
} gs_style_verdict;

typedef struct {
    gs_pool rules;
    GS_VEC(gs_style_verdict) verdicts;
} gs_style_log;

void gs_style_log_add(gs_heap *heap, gs_style_log *log, gs_text rule, gs_decision decision);
void gs_style_log_release(gs_heap *heap, gs_style_log *log);

/* The chance of a yes to the next style. */
double gs_style_chance(const gs_style_log *log);

/* Adds to `drafts` the rules that would make the column more uniform, and that may still be asked.
 * Some may have no members. False if it was stopped. */
bool gs_style_draft(gs_relations *relations, const gs_rejections *rejections,
                    const gs_style_log *log, const gs_request *request, gs_pool *drafts);

/* The value that most of a cluster's records hold, which stands in for its golden value.
 * GS_NONE if it has none. */
uint32_t gs_leading_value(const gs_table *table, uint32_t cluster);

#endif
