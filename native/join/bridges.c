#include "join/bridges.h"

/* Bounds the work on a value: it is held against this many others at most. */
enum { MOST_WITNESSES = 48 };

static const gs_edit *edit_at(const gs_guard *guard, gs_list steps, uint32_t i) {
    return gs_edit_of(guard->relations, steps.items[i]);
}

/* Adds a value and the originals behind it. */
static void gather(gs_guard *guard, uint32_t value) {
    const gs_table *table = guard->table;
    GS_PUSH(table->heap, guard->values, value);
    uint32_t place = gs_table_find_held(table, guard->cluster, value), taken = 0;
    if (place == GS_NONE)
        return;
    const gs_original *originals = gs_table_originals(table, guard->cluster);
    for (uint32_t i = gs_table_held(table, guard->cluster)[place].original;
         i != GS_NONE && taken++ < MOST_WITNESSES; i = originals[i].next)
        if (originals[i].value != value)
            GS_PUSH(table->heap, guard->values, originals[i].value);
}

static bool clashes(gs_guard *guard, gs_relation relation, const gs_consent *consent) {
    if (relation.set == GS_NONE)
        return true;
    gs_list steps = gs_steps(guard->relations, relation.set);
    for (uint32_t i = 0; i < steps.count; i++) {
        uint32_t kind = edit_at(guard, steps, i)->kind;
        if (consent ? (gs_is_swap(kind) || gs_abbreviates(kind)) &&
                          !consent->accepts(consent->context, gs_step_edit(steps.items[i]))
                    : gs_is_swap(kind))
            return true;
    }
    return false;
}

/* Whether `poorer` leaves out something that `richer` says, and contradicts it nowhere. */
static bool reduces(gs_guard *guard, uint32_t poorer, uint32_t richer) {
    if (poorer == richer)
        return false;
    gs_relation relation = gs_relate(guard->relations, poorer, richer);
    if (clashes(guard, relation, NULL))
        return false;
    gs_list steps = gs_steps(guard->relations, relation.set);
    for (uint32_t i = 0; i < steps.count; i++)
        if (gs_is_lossy(edit_at(guard, steps, i)->kind) &&
            gs_step_heading(steps.items[i], relation) == GS_TO_SECOND)
            return true;
    return false;
}

static bool bridged(gs_guard *guard, uint32_t one, uint32_t other) {
    GS_EACH(uint32_t, bridge, guard->values) {
        if (reduces(guard, *bridge, one) && reduces(guard, *bridge, other))
            return true;
    }
    return false;
}

/* What `witness` has in place of `word`, if it abbreviates that word of `value`. Else GS_NONE. */
static uint32_t abbreviation_in(gs_guard *guard, uint32_t witness, uint32_t value, uint32_t word) {
    gs_relation relation = gs_relate(guard->relations, witness, value);
    if (relation.set == GS_NONE)
        return GS_NONE;
    gs_list steps = gs_steps(guard->relations, relation.set);
    for (uint32_t i = 0; i < steps.count; i++) {
        const gs_edit *edit = edit_at(guard, steps, i);
        if (gs_abbreviates(edit->kind) && edit->to == word)
            return edit->from;
    }
    return GS_NONE;
}

/* Whether two values differ in words that some value of the cluster abbreviates alike. The swap of
 * `John` for `Jane` would then look like one more variant, so it is not even asked. */
static bool rivals(gs_guard *guard, uint32_t first, uint32_t second, gs_relation relation) {
    uint32_t cluster = guard->cluster;
    if (relation.set == GS_NONE)
        return false;
    const gs_original *witnesses = gs_table_originals(guard->table, cluster);
    uint32_t count = GS_MIN(guard->table->clusters[cluster].original_count, MOST_WITNESSES);
    gs_list steps = gs_steps(guard->relations, relation.set);
    for (uint32_t i = 0; i < steps.count; i++) {
        const gs_edit *swap = edit_at(guard, steps, i);
        const gs_lexicon *lexicon = &guard->relations->lexicon;
        if (swap->kind != GS_SWAP || !swap->from || !swap->to ||
            *gs_lexicon_text(lexicon, swap->from).bytes !=
                *gs_lexicon_text(lexicon, swap->to).bytes)
            continue;
        bool to_second = gs_step_heading(steps.items[i], relation) == GS_TO_SECOND;
        for (const gs_original *w = witnesses; w < witnesses + count; w++) {
            if (w->value == first || w->value == second)
                continue;
            uint32_t brief =
                abbreviation_in(guard, w->value, to_second ? first : second, swap->from);
            if (brief != GS_NONE &&
                brief == abbreviation_in(guard, w->value, to_second ? second : first, swap->to))
                return true;
        }
    }
    return false;
}

static bool may_meet(gs_guard *guard, uint32_t one, uint32_t other, bool shown) {
    if (gs_table_excludes(guard->table, one, other))
        return false;
    if (one == other || (shown && guard->table->clusters[guard->cluster].original_count <= 2))
        return true;
    gs_relation relation = gs_relate(guard->relations, one, other);
    return !rivals(guard, one, other, relation) &&
           (shown || !clashes(guard, relation, guard->consent) || !bridged(guard, one, other));
}

static bool swaps_unasked(gs_guard *guard, gs_relation relation) {
    gs_list steps =
        relation.set == GS_NONE ? (gs_list){0} : gs_steps(guard->relations, relation.set);
    for (uint32_t i = 0; i < steps.count; i++)
        if (edit_at(guard, steps, i)->kind == GS_SWAP &&
            !(guard->consent &&
              guard->consent->accepts(guard->consent->context, gs_step_edit(steps.items[i]))))
            return true;
    return false;
}

/* Whether two values fill the same blank in a third: the same abbreviation, a lone initial, a unit,
 * an ending, a tail. */
static bool fill_same_blank(gs_guard *guard, gs_relation one, gs_relation other) {
    gs_list first = gs_steps(guard->relations, one.set),
            second = gs_steps(guard->relations, other.set);
    for (uint32_t i = 0; i < first.count; i++) {
        const gs_edit *a = edit_at(guard, first, i);
        bool vague = a->kind == GS_LONE_LETTER || a->kind == GS_TAIL || a->kind == GS_NUMBER_SUFFIX;
        bool worded =
            gs_abbreviates(a->kind) || (a->kind == GS_DROP && a->context == GS_AFTER_NUMBER);
        for (uint32_t j = 0; j < second.count && (vague || worded); j++) {
            const gs_edit *b = edit_at(guard, second, j);
            if (a->kind == b->kind && a->from == b->from && (vague || a->to != b->to))
                return true;
        }
    }
    return false;
}

/* Whether a poor spelling fits another value as well as it does the richer one, and about as many
 * records hold that one. To call `J. Smith` John, with Jane beside him, would be a guess. */
static bool is_contested(gs_guard *guard, uint32_t poorer, uint32_t richer) {
    const gs_held *held = gs_table_held(guard->table, guard->cluster);
    uint32_t count = guard->table->clusters[guard->cluster].held_count;
    uint32_t place = gs_table_find_held(guard->table, guard->cluster, richer);
    if (count < 3 || place == GS_NONE || !reduces(guard, poorer, richer))
        return false;
    gs_relation own = gs_relate(guard->relations, poorer, richer);
    for (const gs_held *other = held; other < held + GS_MIN(count, MOST_WITNESSES); other++)
        if (other->value != richer && (uint64_t)other->records * 2 > held[place].records &&
            reduces(guard, poorer, other->value) &&
            fill_same_blank(guard, own, gs_relate(guard->relations, poorer, other->value)) &&
            swaps_unasked(guard, gs_relate(guard->relations, richer, other->value)))
            return true;
    return false;
}

/* Whether all that a reviewer would see between two values is something that nobody asked about. */
static bool is_another_question(gs_guard *guard, uint32_t value, uint32_t survivor) {
    uint32_t set = gs_relate(guard->relations, value, survivor).set;
    if (set == GS_NONE)
        return false;
    gs_list steps = gs_steps(guard->relations, set);
    for (uint32_t i = 0; i < steps.count; i++)
        if (guard->consent->accepts(guard->consent->context, gs_step_edit(steps.items[i])))
            return false;
    return true;
}

void gs_guard_begin(gs_guard *guard, uint32_t cluster, uint32_t survivor,
                    const gs_consent *consent) {
    guard->cluster = cluster;
    guard->consent = consent;
    guard->values.count = 0;
    gather(guard, survivor);
}

bool gs_guard_admit(gs_guard *guard, uint32_t value, bool direct) {
    uint32_t survivor = *guard->values.items;
    if (!gs_table_permits(guard->table, guard->cluster, value, survivor) ||
        is_contested(guard, value, survivor) || is_contested(guard, survivor, value))
        return false;
    if (!direct && guard->consent && is_another_question(guard, value, survivor))
        return false;
    uint32_t known = guard->values.count;
    gather(guard, value);
    const uint32_t *values = guard->values.items;
    for (uint32_t i = 0; i < known; i++) {
        for (uint32_t j = known; j < guard->values.count; j++) {
            if (!may_meet(guard, values[i], values[j], direct && !i && j == known)) {
                guard->values.count = known;
                return false;
            }
        }
    }
    guard->values.count = GS_MIN(guard->values.count, MOST_WITNESSES);
    return true;
}

bool gs_guard_allows(gs_guard *guard, uint32_t cluster, uint32_t before, uint32_t after) {
    /* A program on tokens could otherwise go half the way that a reviewer has refused. */
    if (gs_table_excludes(guard->table, before, GS_NONE) &&
        gs_table_find_held(guard->table, cluster, after) == GS_NONE)
        return false;
    gs_guard_begin(guard, cluster, after, NULL);
    return gs_guard_admit(guard, before, true);
}
