/* Which value of a cluster is right, by the evidence that chooses golden values: the votes of its
 * sources, and what the column's words say. It weighs the values that the cluster holds now. */
#ifndef GS_JOIN_JUDGE_H
#define GS_JOIN_JUDGE_H

#include "base/codec.h"
#include "base/parallel.h"
#include "golden/golden.h"
#include "table/table.h"

typedef struct gs_judge gs_judge;

/* With no `golden`, it fits one to the table's originals when it is first asked. */
gs_judge *gs_judge_new(gs_table *table, const gs_records *records, const gs_golden *golden);
/* Frees what the table's heap does not own. `judge` may be NULL. */
void gs_judge_close(gs_judge *judge);
/* Does that fit now, where it can be stopped. False if it was. With other work to do `meanwhile`,
 * which must not ask the judge, the fit has a thread of its own. */
bool gs_judge_prepare(gs_judge *judge, const gs_stop *stop, const gs_errand *meanwhile);

typedef struct {
    float chance;   /* that it is right */
    float fit;      /* the logarithm of how well its words and letters fit the column */
    uint32_t sense; /* equal for the forms of one value, which have the same chance */
    uint32_t rank;  /* how many of those are better written */
} gs_judgement;

/* All zeroes, but for a sense of GS_NONE, if the cluster does not hold the value, or it is a
 * placeholder or a lossy copy. */
gs_judgement gs_judgement_of(gs_judge *judge, uint32_t cluster, uint32_t value);

/* What the judge has learned of its column is part of the column's profile. Empty bytes load as
 * a judge that knows nothing of it, and goes by the votes. */
void gs_judge_save(gs_judge *judge, gs_buffer *saved);
gs_status gs_judge_load(gs_text saved, gs_golden **golden);

#endif
