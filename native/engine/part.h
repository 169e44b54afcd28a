/* A run of whole clusters, standardized on one thread as a column of its own. */
#ifndef GS_ENGINE_PART_H
#define GS_ENGINE_PART_H

#include "base/cells.h"
#include "engine/engine.h"

/* What a changed cell became: a slice of the part's `bytes`, by a path in its `steps`. */
typedef struct {
    uint32_t start, size, path;
} gs_outcome;

typedef struct {
    uint32_t first, end; /* clusters */
    gs_status status;
    gs_column *column; /* while it runs. Whoever catches a lack of memory closes it */
    GS_VEC(gs_outcome) outcomes;
    gs_word_counts words;
    gs_buffer bytes;
    gs_ids steps; /* as in gs_standardized */
} gs_part;

/* For each record of the part that changes, sets `fates` to its outcome's position plus one. */
gs_status gs_run_part(gs_heap *heap, const gs_recipe *recipe, const gs_batch *batch,
                      const gs_stop *stop, gs_part *part, uint32_t *fates);

#endif
