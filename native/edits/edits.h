/* Groups of pairs that need one more kind of edit than those approved so far.
 *
 * Its questions start with `edit `. Its offers come settled, since it knows which edits the guard
 * may take as approved.
 *
 * 1. The words of each two values in a cluster are aligned, which gives the edits between them.
 * 2. A question covers the pairs that its edit would make equal, alone or with approved edits.
 * 3. Questions are ranked by the values that they would make equal, times the chance of a yes,
 *    which is learned from the verdicts on similar questions (chance.h). A change that only one
 *    cluster shows counts for less, since that cluster may be a wrong match.
 * 4. After a no, narrower questions remain, such as `Blvd` to `Boulevard` in place of all
 *    abbreviations. Where a broad and a narrow verdict cover one change, the narrow one holds.
 *
 * A change is `usual` if three clusters show it, and no other change to the same word is twice as
 * common. If an edit is approved in reverse, later questions propose that direction too.
 */
#ifndef GS_EDITS_EDITS_H
#define GS_EDITS_EDITS_H

#include "base/codec.h"
#include "join/bridges.h"
#include "join/rejections.h"
#include "table/offer.h"

typedef struct gs_edits gs_edits;

gs_edits *gs_edits_new(gs_guard *guard, const gs_rejections *rejections, uint32_t threads);

/* GS_OK, GS_NOTHING_LEFT or GS_STOPPED. The worth is the joins times the chance of a yes. The
 * estimate of what is left is set in any case but the last. */
gs_status gs_edits_best(gs_edits *edits, const gs_request *request, gs_offer *offer);
/* The members of a valid rule, perhaps none. If they are `to_reverse`, all go the way of the edit,
 * whatever the judge says. GS_OK or GS_STOPPED. */
gs_status gs_edits_match(gs_edits *edits, gs_text question, bool to_reverse, const gs_stop *stop,
                         gs_offer *offer);

/* The chance that a change is right, if the verdicts on edits are a guide. It follows
 * gs_edits_best. */
double gs_edits_vouch(gs_edits *edits, const gs_change *change);

/* Comes before gs_edits_still_allow, and reads its question, which need not be an edit's. */
gs_edit gs_edits_prepare_check(gs_edits *edits, gs_text question);
/* Whether a member that was offered earlier would still bridge nothing. The swaps that it makes
 * itself count as approved, since the reviewer has seen them, as do those of its question. */
bool gs_edits_still_allow(gs_edits *edits, const gs_edit *question, const gs_change *member);

/* Whether a member may go the other way: not if that would spread a slip, or undo an approval. */
bool gs_edits_may_turn(gs_edits *edits, const gs_edit *question, const gs_change *turned);

/* False for a slip, whose members each go the way of the evidence. */
bool gs_edits_rule_turns(gs_heap *heap, gs_text question);
/* Returns why this is no rule, or NULL. */
const char *gs_edits_check_rule(gs_heap *heap, gs_text question);

/* `needs` is the verdict, as a list in the table's `need_sets`. */
void gs_edits_learn(gs_edits *edits, gs_text question, gs_decision decision, uint32_t needs);
void gs_edits_reset(gs_edits *edits);

/* Completes the profile's habits, which a search does too. */
void gs_edits_fit(gs_edits *edits);
/* Does so if the guard will need them, as for any rule. False if it was stopped. */
bool gs_edits_know_habits(gs_edits *edits, const gs_stop *stop);

bool gs_edits_abridged(const gs_edits *edits);

void gs_edits_save(gs_edits *edits, gs_buffer *checkpoint);
bool gs_edits_load(gs_edits *edits, gs_reader *checkpoint);

#endif
