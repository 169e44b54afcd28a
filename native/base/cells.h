/* Reading an Arrow array of strings. */
#ifndef GS_BASE_CELLS_H
#define GS_BASE_CELLS_H

#include "base/text.h"

/* Empty for a null, whose slot Arrow allows to hold anything. */
static inline gs_text gs_cell_at(const gs_cells *cells, uint32_t record) {
    size_t at = (size_t)cells->first + record;
    if (cells->validity && !(cells->validity[at / 8] >> at % 8 & 1))
        return GS_TEXT("");
    int64_t start = 0, end = 0;
    if (cells->offsets)
        start = cells->offsets[at], end = cells->offsets[at + 1];
    else if (cells->long_offsets)
        start = cells->long_offsets[at], end = cells->long_offsets[at + 1];
    return end > start ? (gs_text){cells->bytes + start, (size_t)(end - start)} : GS_TEXT("");
}

/* A cluster's records may lie anywhere in a table, so to read one cell is to wait for memory twice.
 * This asks ahead: first for where the cell is, and some time later for its bytes. It is inlined
 * by force, since GCC takes a function that only prefetches for one that does nothing. */
__attribute__((always_inline)) static inline void gs_fetch_cell(const gs_cells *cells,
                                                                uint32_t record, bool bytes) {
    if (record >= cells->count || !(cells->offsets || cells->long_offsets))
        return;
    size_t at = (size_t)cells->first + record;
    if (!bytes)
        __builtin_prefetch(cells->offsets ? (const void *)&cells->offsets[at]
                                          : &cells->long_offsets[at]);
    else if (cells->bytes)
        __builtin_prefetch(cells->bytes +
                           (cells->offsets ? cells->offsets[at] : cells->long_offsets[at]));
}

#endif
