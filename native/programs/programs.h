/* The paper's method: groups of replacements that share a structure and a program.
 *
 * Its questions start with `program `. It follows the table through the clusters' versions, and
 * does its work when asked for a group, so that replaying verdicts costs next to nothing.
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
