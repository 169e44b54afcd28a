/* Which of two variants in a cluster is the better, edit by edit. */
#ifndef GS_JOIN_COMPARE_H
#define GS_JOIN_COMPARE_H

#include "join/consent.h"
#include "join/judge.h"

typedef struct {
    gs_relations *relations;
    gs_judge *judge;
    bool only_programs; /* the paper's method, in which they do the work of edits too */
    gs_map slips;       /* by word: gs_is_slip_for_common_word, which takes hundreds of look-ups */
} gs_comparer;

typedef struct {
    uint32_t value, records;
    uint32_t
        judged_as; /* the held value whose judgement it has: itself, unless it stands for more */
} gs_variant;

/* Indexed by side: 0 is the first variant, 1 the second. */
typedef struct {
    bool right[2];       /* in its content */
    bool says_more[2];   /* or less, where the reviewer chose the short form */
    bool better[2];      /* in one of those respects, or in any other */
    bool better_case[2]; /* in letter case; between two sound values, that is only a preference */
    bool unasked;        /* they differ in some way that has not been accepted */
    bool undecided;      /* they differ in content, and the judge is unsure */
} gs_comparison;

/* A value with the records that hold it now, if any do. */
gs_variant gs_variant_in(const gs_table *table, uint32_t cluster, uint32_t value);

gs_comparison gs_compare_variants(gs_comparer *comparer, uint32_t cluster, gs_variant first,
                                  gs_variant second, const gs_consent *consent);

/* Where no respect decides: more records, which spares weighing most clusters; then the likelier,
 * or of two forms of a value the better written. Negative if the first is to be kept. */
int gs_compare_judgements(gs_comparer *comparer, uint32_t cluster, gs_variant first,
                          gs_variant second);

/* Whether a change that has its direction from elsewhere, as a program's does, would spread a typo
 * or damage, or go against the judge. If no record holds `after`, it is judged as `partner`. */
bool gs_would_harm(gs_comparer *comparer, uint32_t cluster, uint32_t before, uint32_t after,
                   uint32_t partner);

/* An order that needs no judge: more records, the tidier, the longer, the first by bytes. */
int gs_compare_support(const gs_comparer *comparer, gs_variant first, gs_variant second);

#endif
