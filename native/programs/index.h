/* The graphs of one structure group and their inverted index (section 5.1, algorithm 6).
 *
 * The paths of different graphs mostly start alike, so each intersection is computed once, and
 * paths that lead to equal lists share one.
 */
#ifndef GS_PROGRAMS_INDEX_H
#define GS_PROGRAMS_INDEX_H

#include "base/map.h"
#include "programs/graph.h"

/* The paper counts graphs. Here each counts by its weight, which is positive. */
typedef struct {
    const gp_phrase *left, *right;
    uint32_t weight;
    uint32_t lower, upper; /* G_lo and G_up */
    uint32_t id;           /* the caller's own */
    uint32_t first_edge, end_edge;
} gp_graph;

typedef struct {
    uint32_t graph;
    uint16_t from, to;
} gp_posting;

/* An inverted list, or the graphs that contain a path. Either is sorted by graph. */
typedef struct {
    uint32_t first, count; /* in `postings` */
    uint32_t weight;       /* of its graphs, each once */
    uint32_t finished;     /* of those in which the path ends on the last node */
    uint32_t visitor;      /* the search that last came here, and after how many steps */
    uint16_t depth;
    bool counted; /* in its graphs' lower bounds */
} gp_list;

typedef struct {
    gs_heap *heap;
    GS_VEC(gp_graph) graphs;
    gp_edges edges;
    GS_VEC(gp_posting) postings;
    GS_VEC(gp_list) lists;
    uint32_t everything; /* the list of the empty path */
    gs_map by_label, by_content, intersections;
} gp_index;

/* Indexes `graphs`, and tightens their upper bounds by lemma 6.2. False if it was stopped. */
bool gp_index_build(gp_index *index, const gs_stop *stop);

/* The list of a path, extended by the label that has the given inverted list. */
uint32_t gp_index_intersect(gp_index *index, uint32_t path_list, uint32_t label_list);

#endif
