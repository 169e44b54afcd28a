/* Transformation graphs (definition 2, appendix C). A node is a byte offset in the right side. */
#ifndef GS_PROGRAMS_GRAPH_H
#define GS_PROGRAMS_GRAPH_H

#include "programs/functions.h"
#include "programs/traits.h"

typedef struct {
    gp_label label;
    uint32_t list; /* the label's inverted list, once there is an index */
    uint16_t from, to;
} gp_edge;

typedef GS_VEC(gp_edge) gp_edges;

/* Appends the edges that can be reached from the first node, by node and then by label. Every node
 * but the last has one. */
void gp_graph_build(gs_heap *heap, const gp_phrase *left, const gp_phrase *right,
                    const gp_relation *relation, gp_edges *edges);

typedef struct {
    uint32_t length;
    gp_label labels[GP_LONGEST_PATH];
} gp_path;

/* The steps of a path that this replacement's graph has. Constants point into the right side. */
void gp_graph_steps(gs_heap *heap, const gp_phrase *left, const gp_phrase *right,
                    const gp_path *path, gp_step steps[GP_LONGEST_PATH]);

#endif
