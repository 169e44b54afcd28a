/* Which of two spellings in a cluster is the better, respect by respect.
 *
 * Each edit between them is one respect. A slip goes to what more records hold, and then more
 * clusters. Damage goes to the sound form. An abbreviation or an omission goes to the fuller form,
 * or the way that the reviewer turned it.
 */
#ifndef GS_JOIN_EVIDENCE_H
#define GS_JOIN_EVIDENCE_H

#include "join/consent.h"

/* All zeroes but for the relations. */
typedef struct {
    gs_relations *relations;
    gs_map word_records; /* by a cluster and a word: how many of its records came with it. By
                            GS_NONE, all */
} gs_evidence;

typedef struct {
    uint32_t value, records;
} gs_spelling;

/* Indexed by side: 0 is the first spelling, 1 the second. */
typedef struct {
    bool better[2];      /* in some respect */
    bool says_more[2];   /* or less, where the reviewer chose the short form */
    bool better_case[2]; /* in letter case; between two sound values, that is only a preference */
    bool usual_marks[2]; /* a preference too: punctuation that more records have */
    bool unasked;        /* they differ in some way that has not been accepted */
    bool undecided;      /* one of them must be wrong, and nothing says which */
} gs_comparison;

/* A value with the records that hold it now, if any do. */
gs_spelling gs_spelling_in(const gs_table *table, uint32_t cluster, uint32_t value);

gs_comparison gs_compare_spellings(gs_evidence *evidence, uint32_t cluster, gs_spelling first,
                                   gs_spelling second, const gs_consent *consent);

/* Whether one of the edit's two spellings may well be a mistake for the other. */
bool gs_may_be_slip(const gs_lexicon *lexicon, const gs_edit *edit);

/* Whether a change, however it came about, would trade a word for a slip that the evidence does not
 * favour.
 */
bool gs_spreads_slip(gs_evidence *evidence, uint32_t cluster, uint32_t before, uint32_t after);

/* Where no respect decides: more records, more clusters, the tidier, the longer, the first by
 * bytes. Negative if the first is to be kept. */
int gs_compare_support(const gs_evidence *evidence, gs_spelling first, gs_spelling second);

#endif
