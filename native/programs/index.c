#include "programs/index.h"

#include "base/parallel.h"

static void count_labels(gp_index *index, const gp_graph *graph, uint32_t number) {
    for (uint32_t e = graph->first_edge; e < graph->end_edge; e++) {
        gp_edge *edge = &index->edges.items[e];
        edge->list = *gs_map_at(index->heap, &index->by_label, edge->label, index->lists.count);
        if (edge->list == index->lists.count)
            GS_PUSH(index->heap, index->lists, (gp_list){.first = GS_NONE});
        /* Until the postings are laid out, `first` is the last graph that had the label. */
        gp_list *list = &index->lists.items[edge->list];
        list->weight += list->first == number ? 0 : graph->weight;
        list->first = number;
        list->count++;
    }
}

static void lay_out_postings(gp_index *index) {
    uint32_t end = 0;
    GS_EACH(gp_list, list, index->lists) {
        list->first = end += list->count;
    }
    GS_RESIZE(index->heap, index->postings, end);
    for (uint32_t g = index->graphs.count; g--;) {
        const gp_graph *graph = &index->graphs.items[g];
        for (uint32_t e = graph->end_edge; e-- > graph->first_edge;) {
            const gp_edge *edge = &index->edges.items[e];
            index->postings.items[--index->lists.items[edge->list].first] =
                (gp_posting){g, edge->from, edge->to};
        }
    }
    index->everything = index->lists.count;
    gp_list everything = {.first = end, .count = index->graphs.count};
    for (uint32_t g = 0; g < index->graphs.count; g++) {
        const gp_graph *graph = &index->graphs.items[g];
        GS_PUSH(index->heap, index->postings, (gp_posting){g, 0, 0});
        everything.weight += graph->weight;
        everything.finished += graph->right->text.size ? 0 : graph->weight;
    }
    GS_PUSH(index->heap, index->lists, everything);
}

/* No path outweighs its lightest label. The widest path by that measure is at most lemma 6.2's
 * bound, since it covers every position, and takes one pass to find. */
static void bound(const gp_index *index, gp_graph *graph) {
    uint32_t widest[GP_MOST_BYTES + 1];
    size_t last = graph->right->text.size;
    memset(widest, 0, (last + 1) * sizeof *widest);
    widest[0] = graph->upper;
    for (uint32_t e = graph->first_edge; e < graph->end_edge; e++) {
        const gp_edge *edge = &index->edges.items[e];
        uint32_t width = GS_MIN(widest[edge->from], index->lists.items[edge->list].weight);
        widest[edge->to] = GS_MAX(widest[edge->to], width);
    }
    graph->upper = widest[last];
}

bool gp_index_build(gp_index *index, const gs_stop *stop) {
    index->edges.count = index->lists.count = 0;
    gs_map_release(index->heap, &index->by_label);
    gs_map_release(index->heap, &index->by_content);
    gs_map_release(index->heap, &index->intersections);
    for (uint32_t g = 0; g < index->graphs.count; g++) {
        if (gs_stopped(stop))
            return false;
        gp_graph *graph = &index->graphs.items[g];
        gp_relation relation = gp_relate(graph->left, graph->right);
        graph->first_edge = index->edges.count;
        gp_graph_build(index->heap, graph->left, graph->right, &relation, &index->edges);
        graph->end_edge = index->edges.count;
        count_labels(index, graph, g);
    }
    lay_out_postings(index);
    GS_EACH(gp_graph, graph, index->graphs) {
        bound(index, graph);
    }
    return true;
}

/* The first posting at or after `at` whose graph is not below this one. */
static const gp_posting *gallop(const gp_posting *at, const gp_posting *end, uint32_t graph) {
    while (at < end && at->graph < graph) {
        ptrdiff_t stride = 1;
        while (2 * stride < end - at && at[2 * stride].graph < graph)
            stride *= 2;
        at += stride;
    }
    return at;
}

uint32_t gp_index_intersect(gp_index *index, uint32_t path_list, uint32_t label_list) {
    uint32_t *known =
        gs_map_at(index->heap, &index->intersections, gs_key(path_list, label_list), GS_NONE);
    if (*known != GS_NONE)
        return *known;
    gp_list path = index->lists.items[path_list], label = index->lists.items[label_list];
    gp_list both = {.first = index->postings.count};
    GS_RESERVE(index->heap, index->postings, (size_t)both.first + GS_MIN(path.count, label.count));
    gp_posting *postings = index->postings.items;
    const gp_posting *a = postings + path.first, *a_end = a + path.count;
    const gp_posting *b = postings + label.first, *b_end = b + label.count;
    uint64_t content = 0;
    while (a < a_end && b < b_end) {
        if (a->graph < b->graph) {
            a = gallop(a, a_end, b->graph);
        } else if (b->graph < a->graph) {
            b = gallop(b, b_end, a->graph);
        } else if (b->from != a->to) {
            b++;
        } else {
            const gp_graph *graph = &index->graphs.items[a->graph];
            postings[both.first + both.count++] = (gp_posting){a->graph, 0, b->to};
            both.weight += graph->weight;
            both.finished += b->to == graph->right->text.size ? graph->weight : 0;
            content = gs_hash_mix(content, gs_key(a->graph + 1, b->to));
            a++;
        }
    }
    *known = *gs_map_at(index->heap, &index->by_content, content >> 1, index->lists.count);
    if (*known == index->lists.count) {
        index->postings.count += both.count;
        GS_PUSH(index->heap, index->lists, both);
    }
    return *known;
}
