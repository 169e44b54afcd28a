#include "programs/pivot.h"

#include "base/parallel.h"
#include "base/sort.h"

typedef struct {
    gp_index *index;
    const gs_stop *stop;
    bool thresholds;
    const gp_graph *graph;
    uint32_t visitor;
    gp_path path;
    gp_pivot *best; /* its weight is the local threshold */
} search;

/* Whether a path of this weight, or one that starts so, could take the best one's place. */
static bool could_win(const gp_pivot *best, const gp_path *path, uint32_t weight) {
    if (weight != best->weight)
        return weight > best->weight;
    for (uint32_t i = 0; i < GS_MIN(path->length, best->path.length); i++)
        if (path->labels[i] != best->path.labels[i])
            return path->labels[i] < best->path.labels[i];
    return path->length < best->path.length;
}

static bool finishes(const gp_index *index, const gp_posting *posting) {
    return posting->to == index->graphs.items[posting->graph].right->text.size;
}

/* The global threshold of algorithm 4. */
static void raise_lower_bounds(gp_index *index, gp_list *list) {
    for (uint32_t i = 0; i < list->count && !list->counted; i++) {
        const gp_posting *posting = &index->postings.items[list->first + i];
        gp_graph *graph = &index->graphs.items[posting->graph];
        if (finishes(index, posting))
            graph->lower = GS_MAX(graph->lower, list->finished);
    }
    list->counted = true;
}

static bool passes(const search *s, uint32_t list) {
    uint32_t weight = s->index->lists.items[list].weight;
    return !s->thresholds || (weight >= s->graph->lower && could_win(s->best, &s->path, weight));
}

/* Algorithm 3. No edge before `e` leaves `node`. */
static void search_pivot(search *s, uint32_t list_id, uint32_t node, uint32_t e) {
    gp_index *index = s->index;
    gp_list *list = &index->lists.items[list_id];
    /* An earlier path in the static order has led to these very graphs and nodes. */
    if (list->visitor == s->visitor && list->depth <= s->path.length)
        return;
    list->visitor = s->visitor;
    list->depth = (uint16_t)s->path.length;
    if (node == s->graph->right->text.size) {
        raise_lower_bounds(index, list);
        if (could_win(s->best, &s->path, list->finished))
            *s->best = (gp_pivot){s->path, list->finished, s->graph->id};
        return;
    }
    if (s->path.length == GP_LONGEST_PATH || gs_stopped(s->stop))
        return;
    for (; e < s->graph->end_edge && index->edges.items[e].from <= node; e++) {
        const gp_edge *edge = &index->edges.items[e];
        if (edge->from < node)
            continue;
        s->path.labels[s->path.length++] = edge->label;
        if (passes(s, edge->list)) {
            uint32_t longer = gp_index_intersect(index, list_id, edge->list);
            if (passes(s, longer))
                search_pivot(s, longer, edge->to, e + 1);
        }
        s->path.length--;
    }
}

static bool visit(search *s, const gp_graph *graph, gp_pivot *best) {
    s->graph = graph;
    s->best = best;
    s->visitor++;
    search_pivot(s, s->index->everything, 0, graph->first_edge);
    return !gs_stopped(s->stop);
}

/* Algorithm 2: every graph's own pivot path. */
static bool search_all(search *s, gp_pivot *best) {
    *best = (gp_pivot){0};
    GS_EACH(const gp_graph, graph, s->index->graphs) {
        gp_pivot own = {0};
        if (!visit(s, graph, &own))
            return false;
        if (could_win(best, &own.path, own.weight))
            *best = own;
    }
    return true;
}

/* A lower bound does not survive the loss of graphs, but its path can be counted again. */
static void recount(gp_index *index, gp_pivot *pivot) {
    uint32_t list_id = index->everything;
    pivot->weight = 0;
    for (uint32_t i = 0; i < pivot->path.length; i++) {
        uint32_t label_list = gs_map_get(&index->by_label, pivot->path.labels[i]);
        if (label_list == GS_NONE)
            return;
        list_id = gp_index_intersect(index, list_id, label_list);
    }
    gp_list *list = &index->lists.items[list_id];
    raise_lower_bounds(index, list);
    pivot->weight = list->finished;
    for (uint32_t i = 0; i < list->count; i++) {
        const gp_posting *posting = &index->postings.items[list->first + i];
        if (finishes(index, posting))
            pivot->graph = index->graphs.items[posting->graph].id;
    }
}

static int by_upper_bound(const void *a, const void *b, const void *context) {
    const gp_graph *graphs = context;
    return GS_COMPARE(graphs[*(const uint32_t *)b].upper, graphs[*(const uint32_t *)a].upper);
}

/* Algorithm 7, in which tau is the best weight. A graph that could tie is visited too. */
static bool search_by_bounds(search *s, gp_pivot *best) {
    gp_index *index = s->index;
    recount(index, best);
    gs_ids order = {0};
    for (uint32_t g = 0; g < index->graphs.count; g++)
        if (index->graphs.items[g].upper >= best->weight)
            GS_PUSH(index->heap, order, g);
    GS_SORT(index->heap, order, by_upper_bound, index->graphs.items);
    GS_EACH(const uint32_t, g, order) {
        gp_graph *graph = &index->graphs.items[*g];
        if (graph->upper < best->weight || !visit(s, graph, best))
            break;
        graph->upper = GS_MIN(graph->upper, best->weight);
    }
    GS_RELEASE(index->heap, order);
    return !gs_stopped(s->stop);
}

bool gp_find_pivot(gp_index *index, gs_algorithm algorithm, const gs_stop *stop, gp_pivot *best) {
    search s = {.index = index, .stop = stop, .thresholds = algorithm != GS_ONE_SHOT};
    if (!gp_index_build(index, stop))
        return false;
    return algorithm == GS_INCREMENTAL ? search_by_bounds(&s, best) : search_all(&s, best);
}
