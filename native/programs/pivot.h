/* The search for the best pivot path of a structure group (sections 5 and 6). */
#ifndef GS_PROGRAMS_PIVOT_H
#define GS_PROGRAMS_PIVOT_H

#include "programs/index.h"

typedef struct {
    gp_path path;
    uint32_t weight; /* of the graphs that have it; 0 if there is no path within the limit */
    uint32_t graph;  /* the id of one of them */
} gp_pivot;

/* Finds the heaviest path, and of several the first in the static order, so that no algorithm and
 * no bound changes the answer. False if it was stopped.
 *
 * `best->path` comes in as a hint, such as the last answer: its weight now is a lower bound.
 *
 * Upper bounds need only hold jointly: each path must have one graph whose bound covers it. That
 * stays true when graphs leave, and also when one arrives or gains weight, if its own is lifted.
 */
bool gp_find_pivot(gp_index *index, gs_algorithm algorithm, const gs_stop *stop, gp_pivot *best);

#endif
