/* The paper's method: groups of replacements that share a structure and a program.
 *
 * Its questions start with `program `. It follows the table through the clusters' versions, and
 * does its work when asked for a group, so that replaying verdicts costs next to nothing.
 *
 * Section numbers in this folder are those of Deng et al. (arXiv 1709.10436). A group is found so:
 *
 * 1. Candidates (section 3, appendix A). Each pair of distinct values in a cluster is a
 *    replacement. If the two have most of their letters in common, so is each place where their
 *    tokens differ. After a verdict, only pairs with a new value are aligned again (7.1).
 * 2. Structure groups (7.2). Replacements are sorted by the shapes of both sides, by their traits
 *    and by the words that only a constant can supply.
 * 3. Search (5, 6). The structure group with the highest bound gets its graphs and inverted index,
 *    and yields its heaviest path. This repeats until no bound beats the best path found.
 * 4. Rank. A replacement weighs 1 for each pair that it would make equal, and 1/n where it is one
 *    of n differences. A group is worth its weight times the chance of a yes, which is learned from
 *    earlier verdicts on the same traits. Programs with words for constants sink by appendix E's
 *    score: such a word's weight in the group, over the square root of its count in the column.
 *
 * A program that fits by coincidence, as one that slices `358000` into `5m 58sec`, is not offered.
 * Nor is a change that would spread a typo or undo an approved change.
 *
 * An approved rule is asked again only about pairs that are new. The suggested direction is the
 * first of these that decides:
 *
 * 1. that of an approved rule for the same pairs;
 * 2. away from slips, if most places have one;
 * 3. toward the side that says more, or less if the last approval with these traits went that way;
 * 4. where nothing is lost, toward a layout that approvals have written, then away from stray
 *    blanks, numbers run together and all capitals;
 * 5. toward what most records hold, and then most clusters.
 *
 * Where it departs from the paper:
 *
 * - The paper lower-cases its data. Here there are case functions, so no value changes unasked.
 * - It counts graphs. Here they are weighed by their places, since `St` to `Street` is one graph
 *   but joins many values.
 * - It labels every substring with every position function. Here words are labelled, and parts of
 *   words where the traits call for them: in one structure group, a MatchPos is the same word
 *   boundary in every graph. Past a bound on a graph's size, later words get one function each.
 * - It also locates positions by constant strings. Here terms and offsets within them are enough,
 *   since punctuation is part of the structure.
 * - It prunes constants by their score. Here the score only ranks, with counts from the original
 *   values: a constant is always a whole word or separator, so there is nothing to prune.
 * - It aligns equal tokens. Here tokens that abbreviate each other align too, and tokens may be
 *   deleted, so small replacements are shared more widely.
 * - It keeps G_lo, which is void once graphs leave. Here the path behind it is kept, and recounted.
 * - It assumes that no graph arrives. Token changes and undo make new pairs, which lift G_up.
 * - Its one-shot algorithm groups everything once. Here all three algorithms count again after each
 *   verdict, so that they offer the same groups.
 */
#ifndef GS_PROGRAMS_PROGRAMS_H
#define GS_PROGRAMS_PROGRAMS_H

#include "base/codec.h"
#include "join/guard.h"
#include "table/offer.h"

typedef struct gs_programs gs_programs;

/* It lives in the table's heap. */
gs_programs *gs_programs_new(gs_table *table, gs_guard *guard, gs_options options);

/* GS_OK, GS_NOTHING_LEFT or GS_STOPPED. The guard allows every change of the offer. */
gs_status gs_programs_best(gs_programs *programs, const gs_request *request, gs_offer *offer);

/* The changes that a valid rule recognizes now, perhaps none. GS_OK or GS_STOPPED. */
gs_status gs_programs_match(gs_programs *programs, gs_text question, const gs_stop *stop,
                            gs_offer *offer);

/* House style: the changes that a valid rule makes to every held value that it fits, whatever else
 * its cluster holds. Returns why its result cannot be computed from a value alone, or NULL. */
const char *gs_programs_spread(gs_programs *programs, gs_text question, bool reverse,
                               gs_offer *offer);

/* Returns why this is no rule, or NULL. */
const char *gs_programs_check_rule(gs_heap *heap, gs_text question);
/* The same for a rule that is to be house style. */
const char *gs_programs_check_style(gs_heap *heap, gs_text question);

/* Takes note of a verdict on a valid rule, whose members the table has or will have applied. */
void gs_programs_learn(gs_programs *programs, gs_text question, gs_decision decision);
/* Forgets every verdict. */
void gs_programs_reset(gs_programs *programs);

bool gs_programs_abridged(const gs_programs *programs);
/* The pairs of values that were candidates at the last search. */
uint64_t gs_programs_pairs(const gs_programs *programs);

/* Loading follows the same records and verdicts as saving did, which the caller has checked, as it
 * has the checksum. Other bytes must still be safe, and on failure leave the search as new. */
void gs_programs_save(gs_programs *programs, gs_buffer *checkpoint);
bool gs_programs_load(gs_programs *programs, gs_reader *checkpoint);

#endif
