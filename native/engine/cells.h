/* Reading an Arrow array of strings. */
#ifndef GS_ENGINE_CELLS_H
#define GS_ENGINE_CELLS_H

#include "base/text.h"
#include "engine/engine.h"

/* Empty for a null, whose slot Arrow allows to hold anything. */
static inline gs_text gs_cell(const gs_cells *cells, uint32_t record) {
    size_t at = (size_t)cells->first + record;
    if ((cells->validity && !(cells->validity[at / 8] >> at % 8 & 1)) ||
        cells->offsets[at] == cells->offsets[at + 1])
        return GS_TEXT("");
    return (gs_text){cells->bytes + cells->offsets[at],
                     (size_t)(cells->offsets[at + 1] - cells->offsets[at])};
}

#endif
