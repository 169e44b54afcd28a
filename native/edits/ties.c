#include "edits/ties.h"

/* A value that a program made is aligned with this many others of its cluster at most. */
enum { MOST_PARTNERS = 64 };

enum { STRAY_RATIO = 10 };

static void tie_made_value(gs_ties *ties, uint32_t made) {
    gs_relations *relations = ties->knowledge->relations;
    gs_table *table = relations->table;
    const gs_held *held = gs_table_held(table, ties->cluster);
    uint32_t count = table->clusters[ties->cluster].held_count;
    uint32_t start = count <= MOST_PARTNERS ? 0 : made - GS_MIN(made, MOST_PARTNERS / 2);
    for (uint32_t other = start; other < GS_MIN(count, start + MOST_PARTNERS); other++) {
        uint32_t first = GS_MIN(made, other), second = GS_MAX(made, other);
        uint32_t set = other == made
                           ? GS_NONE
                           : gs_relate(relations, held[first].value, held[second].value).set;
        if (set != GS_NONE)
            GS_PUSH(table->heap, ties->ties, (gs_tie){first, second, set, 0});
    }
}

void gs_ties_find(gs_ties *ties, uint32_t cluster, bool with_needs) {
    gs_table *table = ties->knowledge->relations->table;
    const gs_cluster *counts = &table->clusters[cluster];
    const gs_original *originals = gs_table_originals(table, cluster);
    const gs_held *held = gs_table_held(table, cluster);
    ties->cluster = cluster;
    ties->ties.count = 0;
    if (counts->frozen || counts->held_count < 2)
        return;
    GS_RESIZE(table->heap, ties->held_of, counts->original_count);
    for (uint32_t h = 0; h < counts->held_count; h++) {
        bool made = true;
        for (uint32_t i = held[h].original; i != GS_NONE; i = originals[i].next) {
            ties->held_of.items[i] = h;
            made &= originals[i].value != held[h].value;
        }
        if (made)
            tie_made_value(ties, h);
    }
    for (uint32_t at = gs_pairs_start(ties->pairs, cluster); at < ties->pairs->ends.items[cluster];
         at++) {
        gs_pair pair = ties->pairs->pairs.items[at];
        gs_tie tie = {ties->held_of.items[pair.first], ties->held_of.items[pair.second], pair.set,
                      0};
        if (tie.first == tie.second)
            continue;
        if (with_needs)
            tie.needs =
                gs_table_unite(table, originals[pair.first].needs, originals[pair.second].needs);
        GS_PUSH(table->heap, ties->ties, tie);
    }
}

/* Votes for the second value count up, and those for the first down. */
typedef struct {
    int overruled; /* by misspellings, and by approvals that reversed a change of substance */
    int form;
    bool omits, respells; /* some edit leaves words out; some edit changes a word */
} votes;

/* An accent is nearly information. The edit that is being asked about outweighs the others, so
 * that its members point one way. */
static int weight_of(const gs_edit *edit, bool is_asked) {
    if (edit->context == GS_MARKS)
        return 6;
    return is_asked || edit->context == GS_ALL_CAPITALS || edit->kind == GS_ACCENTS ? 2 : 1;
}

static votes count_votes(gs_knowledge *knowledge, gs_relation relation) {
    votes sum = {0};
    gs_list steps = gs_steps(knowledge->relations, relation.set);
    for (uint32_t i = 0; i < steps.count; i++) {
        gs_heading heading = gs_step_heading(steps.items[i], relation);
        int vote = heading == GS_TO_EITHER ? 0 : heading == GS_TO_SECOND ? 1 : -1;
        const gs_answer *approval = gs_approval_of(knowledge, gs_step_edit(steps.items[i]));
        const gs_edit *edit = gs_edit_of(knowledge->relations, steps.items[i]);
        sum.omits |= gs_omits(edit->kind);
        sum.respells |= !gs_is_cosmetic(edit->kind) && !gs_omits(edit->kind);
        bool reversed = approval && approval->decision == GS_REVERSED;
        if (reversed && !gs_is_cosmetic(edit->kind))
            sum.overruled -= vote;
        else if (edit->kind == GS_MISSPELLING)
            sum.overruled += vote;
        else
            sum.form += weight_of(edit, !approval) * (reversed ? -vote : vote);
    }
    return sum;
}

/* The spelling to keep follows the directions that were approved, then says the most, then has the
 * better form, then is the more common. */
static bool keeps_second(gs_ties *ties, const gs_tie *tie) {
    gs_relations *relations = ties->knowledge->relations;
    const gs_held *held = gs_table_held(relations->table, ties->cluster);
    gs_held a = held[tie->first], b = held[tie->second];
    gs_relation relation = gs_relate(relations, a.value, b.value);
    if (relation.set == GS_NONE)
        relation = (gs_relation){tie->set, false};
    votes sum = count_votes(ties->knowledge, relation);
    int order = sum.overruled;
    /* What one record in many adds is more often a slip or a remark than news. */
    if (!order && sum.omits && !sum.respells &&
        (uint64_t)GS_MIN(a.records, b.records) * STRAY_RATIO <= GS_MAX(a.records, b.records))
        order = GS_COMPARE(b.records, a.records);
    if (!order) {
        uint32_t letters = gs_read_value(relations, a.value).letters;
        order = GS_COMPARE(gs_read_value(relations, b.value).letters, letters);
    }
    order = order ? order : sum.form;
    order = order ? order : GS_COMPARE(b.records, a.records);
    order = order ? order
                  : GS_COMPARE(gs_table_text(relations->table, b.value).size,
                               gs_table_text(relations->table, a.value).size);
    return order ? order > 0 : tie->second < tie->first;
}

static bool completes(gs_knowledge *knowledge, uint32_t question, uint32_t set) {
    const gs_set_state *state = gs_set_state_of(knowledge, set);
    for (uint32_t i = 0; i < state->ask_count; i++)
        if (state->asks[i] == question)
            return true;
    return false;
}

static uint32_t needs_of(gs_knowledge *knowledge, const gs_tie *tie) {
    gs_table *table = knowledge->relations->table;
    gs_list steps = gs_steps(knowledge->relations, tie->set);
    uint32_t needs = tie->needs;
    for (uint32_t i = 0; i < steps.count; i++) {
        const gs_answer *approval = gs_approval_of(knowledge, gs_step_edit(steps.items[i]));
        if (approval)
            needs = gs_table_unite(table, needs, approval->needs);
    }
    return needs;
}

void gs_ties_propose(gs_ties *ties, uint32_t question, gs_changes *changes) {
    gs_table *table = ties->knowledge->relations->table;
    const gs_held *held = gs_table_held(table, ties->cluster);
    uint32_t start = changes->count;
    GS_RESERVE(table->heap, *changes, start);
    GS_EACH(gs_tie, tie, ties->ties) {
        if (!completes(ties->knowledge, question, tie->set))
            continue;
        uint32_t a = held[tie->first].value, b = held[tie->second].value;
        uint32_t needs = needs_of(ties->knowledge, tie);
        /* Of several ties between the same values, the one that relies on least is kept. */
        gs_change *same =
            changes->items + GS_MAX(start, changes->count - GS_MIN(changes->count, 32));
        while (same < changes->items + changes->count &&
               gs_unordered_key(same->before, same->after) != gs_unordered_key(a, b))
            same++;
        if (same < changes->items + changes->count) {
            if (gs_pool_list(&table->need_sets, needs).count <
                gs_pool_list(&table->need_sets, same->needs).count)
                same->needs = needs;
            continue;
        }
        bool forward = keeps_second(ties, tie);
        GS_PUSH(table->heap, *changes,
                (gs_change){ties->cluster, forward ? a : b, forward ? b : a, needs});
    }
}
