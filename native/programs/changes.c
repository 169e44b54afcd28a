#include "programs/changes.h"

#include "base/sort.h"
#include "base/unicode.h"
#include "join/bridges.h"
#include "join/undoing.h"

/* One value's side of a place. */
typedef struct {
    uint32_t cluster, value;
    uint32_t weight;
    uint32_t partner; /* the other value, if the place is whole */
    gp_splice splice;
} rewrite;

typedef GS_VEC(gp_splice) splices;

static size_t skip_blanks(gs_text text, size_t at) {
    for (size_t next = at; at < text.size && gs_class_of(gs_decode(text, &next)) == GS_SPACE;)
        at = next;
    return at;
}

/* Drops the blanks that end the output, looking no further back than `start`. */
static void trim_blanks(gs_buffer *output, uint32_t start) {
    gs_span token = {start, start};
    uint32_t end = start;
    while (gp_next_token(gs_buffer_text(output), &token))
        end = token.end;
    output->count = end;
}

void gp_put_spliced(gs_heap *heap, gs_buffer *output, gs_text value, const gp_splice *splice,
                    uint32_t count) {
    uint32_t start = output->count;
    size_t at = 0;
    for (; count; count--, splice++) {
        gs_put_text(heap, output, gs_text_slice(value, at, GS_MAX(at, splice->span.start)));
        at = GS_MAX(at, splice->span.end);
        bool inserts = splice->span.start == splice->span.end;
        bool at_end = skip_blanks(value, at) == value.size;
        if (inserts && at_end)
            GS_PUSH(heap, *output, ' ');
        gs_put_text(heap, output, splice->text);
        if (inserts && !at_end)
            GS_PUSH(heap, *output, ' ');
        /* A deleted token takes the blanks on one side with it. */
        if (!splice->text.size && at_end)
            trim_blanks(output, start);
        else if (!splice->text.size)
            at = skip_blanks(value, at);
    }
    gs_put_text(heap, output, gs_text_slice(value, at, value.size));
}

static rewrite rewrite_of(const gp_candidates *c, const gp_place *place, int side) {
    return (rewrite){place->cluster,
                     place->values[side],
                     place->weight,
                     place->whole ? place->values[!side] : GS_NONE,
                     {place->spans[side], gp_side(&c->all, place->replacement, !side)->text}};
}

static uint32_t spliced(gp_candidates *c, uint32_t value, const gp_splice *splice, uint32_t count) {
    c->rewritten.count = 0;
    gp_put_spliced(c->all.heap, &c->rewritten, gs_table_text(c->table, value), splice, count);
    return gs_table_intern(c->table, gs_buffer_text(&c->rewritten));
}

static uint32_t result_of(gp_candidates *c, const rewrite *r) {
    return r->partner != GS_NONE ? r->partner : spliced(c, r->value, &r->splice, 1);
}

bool gp_spreads_slip(gp_candidates *c, gp_place *place, int side) {
    int known = 1 << 2 * side, spreads = 2 * known;
    if (!(place->slips & known)) {
        rewrite r = rewrite_of(c, place, side);
        bool harms = gs_would_harm(&c->guard->comparer, r.cluster, r.value, result_of(c, &r),
                                   place->values[!side]);
        place->slips |= (uint8_t)(known | harms * spreads);
    }
    return place->slips & spreads;
}

bool gp_vet_place(gp_candidates *c, uint32_t id) {
    gp_place *place = &c->all.places.items[id];
    bool allows[2];
    for (int side = 0; side < 2; side++) {
        rewrite r = rewrite_of(c, place, side);
        allows[side] = gs_guard_allows(c->guard, r.cluster, r.value, result_of(c, &r));
    }
    bool allowed = allows[0] == allows[1] ? allows[0] : gp_spreads_slip(c, place, allows[0]);
    gp_set_standing(&c->all, id, allowed ? GP_ALLOWED : GP_BLOCKED);
    return allowed;
}

bool gp_vet_replacement(gp_candidates *c, uint32_t replacement) {
    bool intact = true;
    for (uint32_t id = c->all.replacements.items[replacement].first_place; id != GS_NONE;
         id = c->all.places.items[id].next)
        if (c->all.places.items[id].standing == GP_UNVETTED)
            intact &= gp_vet_place(c, id);
    return intact;
}

/* By value; then what comes closest to a join goes first, since of two that overlap one must yield.
 */
static int by_precedence(const void *a, const void *b, const void *values) {
    const rewrite *x = a, *y = b;
    int order = GS_COMPARE(x->cluster, y->cluster);
    order = order ? order : gs_pool_compare(values, x->value, y->value);
    order = order ? order : GS_COMPARE(x->partner == GS_NONE, y->partner == GS_NONE);
    order = order ? order : GS_COMPARE(y->weight, x->weight);
    order = order ? order : GS_COMPARE(x->splice.span.start, y->splice.span.start);
    order = order ? order : GS_COMPARE(x->splice.span.end, y->splice.span.end);
    order = order ? order : GS_COMPARE(y->splice.text.size, x->splice.text.size);
    return order ? order : gs_text_compare(x->splice.text, y->splice.text);
}

/* Keeps the splices in order, and leaves out one that touches another. */
static void admit(gs_heap *heap, splices *chosen, gp_splice splice) {
    uint32_t at = chosen->count;
    while (at && chosen->items[at - 1].span.start > splice.span.end)
        at--;
    if (at && chosen->items[at - 1].span.end >= splice.span.start)
        return;
    GS_PUSH(heap, *chosen, splice);
    memmove(chosen->items + at + 1, chosen->items + at, (chosen->count - 1 - at) * sizeof splice);
    chosen->items[at] = splice;
}

static void add_change(gp_candidates *c, gs_changes *changes, const rewrite *r, uint32_t after) {
    GS_PUSH(c->all.heap, *changes, (gs_change){r->cluster, r->value, after, 0});
}

/* Whether no record has the result, and it is more than words replaced one for one. */
static bool is_patchwork(gp_candidates *c, const rewrite *r, uint32_t after) {
    gs_relations *relations = c->guard->relations;
    if (gs_table_find_held(c->table, r->cluster, after) != GS_NONE)
        return false;
    gs_list steps = gs_steps_of(relations, gs_relate(relations, r->value, after));
    for (uint32_t i = 0; i < steps.count; i++) {
        uint32_t kind = gs_edit_of(relations, steps.items[i])->kind;
        if (!gs_abbreviates(kind) && kind != GS_CASE && kind != GS_ACCENTS &&
            kind != GS_MISSPELLING)
            return true;
    }
    return !steps.count;
}

static void change_value(gp_candidates *c, const rewrite *first, const rewrite *end,
                         splices *chosen, gs_changes *changes) {
    if (first->partner != GS_NONE) {
        for (; first < end && first->partner != GS_NONE; first++)
            add_change(c, changes, first, first->partner);
        return;
    }
    chosen->count = 0;
    for (const rewrite *r = first; r < end; r++)
        admit(c->all.heap, chosen, r->splice);
    uint32_t after = spliced(c, first->value, chosen->items, chosen->count);
    if (chosen->count > 1 && !gs_guard_allows(c->guard, first->cluster, first->value, after))
        after = result_of(c, first);
    if (c->guard->comparer.only_programs || !is_patchwork(c, first, after))
        add_change(c, changes, first, after);
}

/* Words that the judge will not have added are taken out instead, as an edit's would be. That is
 * not for a rule that names its sides: `Korea` to `South Korea` must never do the opposite. */
static bool goes_back(gp_candidates *c, gp_place *place, int side) {
    gs_relations *relations = c->guard->relations;
    gs_relation relation = gs_relate(relations, place->values[side], place->values[!side]);
    gs_list steps = gs_steps_of(relations, relation);
    bool adds_words = false;
    for (uint32_t i = 0; i < steps.count; i++)
        adds_words |= gs_omits(gs_edit_of(relations, steps.items[i])->kind) &&
                      gs_step_heading(steps.items[i], relation) == GS_TO_SECOND;
    return adds_words && place->whole && !c->guard->comparer.only_programs &&
           !gp_spreads_slip(c, place, !side);
}

void gp_list_changes(gp_candidates *c, const gs_ids *graphs, bool verbatim, gs_changes *changes) {
    gs_heap *heap = c->all.heap;
    GS_VEC(rewrite) rewrites = {0};
    GS_EACH(const uint32_t, graph, *graphs) {
        gp_vet_replacement(c, *graph / 2);
        /* A program that is its own inverse leaves whole values to choose their survivor, but two
         * values that traded spans would differ as before. */
        bool repeats = graph > graphs->items && graph[-1] / 2 == *graph / 2;
        for (uint32_t id = c->all.replacements.items[*graph / 2].first_place; id != GS_NONE;
             id = c->all.places.items[id].next) {
            gp_place *place = &c->all.places.items[id];
            if (place->standing != GP_ALLOWED || (repeats && !place->whole))
                continue;
            int side = *graph % 2;
            if (!gp_spreads_slip(c, place, side))
                GS_PUSH(heap, rewrites, rewrite_of(c, place, side));
            else if (!verbatim && goes_back(c, place, side))
                GS_PUSH(heap, rewrites, rewrite_of(c, place, !side));
        }
    }
    GS_SORT(heap, rewrites, by_precedence, &c->table->values);
    splices chosen = {0};
    for (uint32_t start = 0, end = 0; start < rewrites.count; start = end) {
        const rewrite *first = &rewrites.items[start];
        while (end < rewrites.count && rewrites.items[end].cluster == first->cluster &&
               rewrites.items[end].value == first->value)
            end++;
        change_value(c, first, rewrites.items + end, &chosen, changes);
    }
    gs_remove_undoing(c->guard->relations, changes);
    GS_RELEASE(heap, chosen);
    GS_RELEASE(heap, rewrites);
}
