#include "join/settle.h"

#include "base/sort.h"

typedef struct {
    uint32_t value, records, letters;
    uint32_t needs;      /* of its way to the survivor */
    uint32_t first_edge; /* of those that lead to it */
    uint32_t edges_in;
    bool leads_on, taken;
} node;

typedef struct {
    uint32_t from, to, needs;
} edge;

typedef struct {
    gs_guard *guard;
    const gs_consent *consent;
    gs_table *table;
    uint32_t cluster;
    gs_ids values; /* sorted; `nodes` runs beside it */
    GS_VEC(node) nodes;
    GS_VEC(edge) edges;
    gs_ids order, queue;
    gs_changes members;
} settler;

static uint32_t node_of(const settler *s, uint32_t value) {
    uint32_t low = 0;
    for (uint32_t count = s->values.count; count > 1; count -= count / 2)
        if (s->values.items[low + count / 2] <= value)
            low += count / 2;
    return low;
}

/* The better survivor first: one that the changes lead to, that records hold, that says the most.
 */
static int by_merit(const void *x, const void *y, const void *context) {
    const settler *s = context;
    const node *a = &s->nodes.items[*(const uint32_t *)x],
               *b = &s->nodes.items[*(const uint32_t *)y];
    int order = GS_COMPARE(a->leads_on, b->leads_on);
    order = order ? order : GS_COMPARE(!a->records, !b->records);
    order = order ? order : GS_COMPARE(b->letters, a->letters);
    order = order ? order : GS_COMPARE(b->records, a->records);
    return order ? order : gs_pool_compare(&s->table->values, a->value, b->value);
}

static int by_target(const void *x, const void *y, const void *context) {
    const edge *a = x, *b = y;
    return a->to != b->to ? GS_COMPARE(a->to, b->to) : by_merit(&a->from, &b->from, context);
}

static void build_graph(settler *s, const gs_change *changes, uint32_t count) {
    gs_heap *heap = s->table->heap;
    s->values.count = s->nodes.count = s->edges.count = s->order.count = 0;
    for (uint32_t i = 0; i < count; i++) {
        GS_PUSH(heap, s->values, changes[i].before);
        GS_PUSH(heap, s->values, changes[i].after);
    }
    s->values.count = gs_sort_distinct(heap, s->values.items, s->values.count);
    GS_EACH(uint32_t, value, s->values) {
        uint32_t place = gs_table_find_held(s->table, s->cluster, *value);
        node next = {.value = *value};
        next.records = place == GS_NONE ? 0 : gs_table_held(s->table, s->cluster)[place].records;
        next.letters = count > 1 ? gs_read_value(s->guard->relations, *value).letters : 0;
        GS_PUSH(heap, s->order, s->nodes.count);
        GS_PUSH(heap, s->nodes, next);
    }
    for (uint32_t i = 0; i < count; i++) {
        edge next = {node_of(s, changes[i].before), node_of(s, changes[i].after), changes[i].needs};
        s->nodes.items[next.from].leads_on = true;
        s->nodes.items[next.to].edges_in++;
        GS_PUSH(heap, s->edges, next);
        /* An edit says that two values are variants, whichever is kept. A program says more. */
        if (s->consent) {
            s->nodes.items[next.from].edges_in++;
            GS_PUSH(heap, s->edges, (edge){next.to, next.from, next.needs});
        }
    }
    GS_SORT(heap, s->edges, by_target, s);
    GS_SORT(heap, s->order, by_merit, s);
    for (uint32_t i = s->edges.count; i--;)
        s->nodes.items[s->edges.items[i].to].first_edge = i;
}

/* The verdicts without which the cluster would not hold this value. */
static uint32_t needs_of(const settler *s, uint32_t value) {
    uint32_t place = gs_table_find_held(s->table, s->cluster, value);
    if (place == GS_NONE)
        return 0;
    const gs_original *originals = gs_table_originals(s->table, s->cluster);
    uint32_t own = gs_table_find_original(s->table, s->cluster, value);
    if (own != GS_NONE && originals[own].current == value)
        return 0;
    return originals[gs_table_held(s->table, s->cluster)[place].original].needs;
}

/* Follows the changes backwards from a survivor. */
static void gather_onto(settler *s, uint32_t root) {
    gs_table *table = s->table;
    node *nodes = s->nodes.items, *survivor = &nodes[root];
    gs_guard_begin(s->guard, s->cluster, survivor->value, s->consent);
    survivor->needs = needs_of(s, survivor->value);
    /* Even if it gathers nothing, it must not go to a poorer value later. */
    survivor->taken = s->consent != NULL;
    s->queue.count = 0;
    GS_PUSH(table->heap, s->queue, root);
    for (uint32_t next = 0; next < s->queue.count; next++) {
        const node *target = &nodes[s->queue.items[next]];
        for (uint32_t i = 0; i < target->edges_in; i++) {
            const edge *way = &s->edges.items[target->first_edge + i];
            node *source = &nodes[way->from];
            if (source->taken || source == survivor ||
                !gs_guard_admit(s->guard, source->value, target == survivor && !s->consent))
                continue;
            source->taken = survivor->taken = true;
            source->needs = gs_table_unite(table, target->needs, way->needs);
            uint32_t needs = gs_table_unite(table, source->needs, needs_of(s, source->value));
            GS_PUSH(table->heap, s->members,
                    (gs_change){s->cluster, source->value, survivor->value, needs});
            GS_PUSH(table->heap, s->queue, way->from);
        }
    }
}

void gs_settle(gs_guard *guard, gs_changes *changes, const gs_consent *consent) {
    gs_heap *heap = guard->table->heap;
    settler s = {.guard = guard, .consent = consent, .table = guard->table};
    gs_changes_sort(heap, changes);
    for (uint32_t start = 0, count; start < changes->count; start += count) {
        count = gs_changes_run(changes, start);
        s.cluster = changes->items[start].cluster;
        build_graph(&s, changes->items + start, count);
        GS_EACH(uint32_t, root, s.order) {
            if (!s.nodes.items[*root].taken && s.nodes.items[*root].edges_in)
                gather_onto(&s, *root);
        }
    }
    GS_RELEASE(heap, *changes);
    *changes = s.members;
    GS_RELEASE(heap, s.values);
    GS_RELEASE(heap, s.nodes);
    GS_RELEASE(heap, s.edges);
    GS_RELEASE(heap, s.order);
    GS_RELEASE(heap, s.queue);
}
