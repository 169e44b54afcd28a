#include "style/uses.h"

gh_word *gh_word_in(gh_uses *uses, uint32_t text) {
    while (uses->words.count <= text)
        GS_PUSH(uses->heap, uses->words,
                (gh_word){.first_use = GS_NONE, .last_cluster = GS_NONE, .first_swap = GS_NONE});
    return &uses->words.items[text];
}

static uint32_t find_swap(gh_uses *uses, uint32_t from, uint32_t to) {
    uint32_t id = gh_word_in(uses, from)->first_swap;
    while (id != GS_NONE && uses->swaps.items[id].to != to)
        id = uses->swaps.items[id].next;
    return id;
}

const gh_swap *gh_swap_in(gh_uses *uses, uint32_t from, uint32_t to) {
    uint32_t id = find_swap(uses, from, to);
    return id == GS_NONE ? NULL : &uses->swaps.items[id];
}

void gh_count_places(gh_uses *uses, uint32_t word, uint32_t counts[GH_PLACE_COUNT]) {
    for (uint32_t id = gh_word_in(uses, word)->first_use; id != GS_NONE;
         id = uses->uses.items[id].next)
        counts[uses->uses.items[id].place]++;
}

static bool stands_free(const gh_value *value, uint32_t at) {
    return value->words[at].class != GS_NUMBER && !gh_is_bound(value, at) &&
           !gh_is_bound(value, at + 1);
}

static void count_leader(gh_uses *uses, const gh_value *value) {
    for (uint32_t at = 0; at < value->count; at++) {
        if (!stands_free(value, at))
            continue;
        gh_word *word = gh_word_in(uses, value->words[at].plain);
        gh_use use = {word->first_use, gh_place_of(value, at, at), {0}};
        for (int side = 0; side < 2; side++) {
            const gs_word *other = gh_neighbour(value, at, side);
            use.beside[side] = other && other->class == GS_LETTERS ? other->plain : GS_EMPTY_TEXT;
        }
        word->total++;
        word->letters = value->words[at].class == GS_LETTERS ? value->words[at].length : 0;
        word->first_use = uses->uses.count;
        uses->by_place[use.place]++;
        GS_PUSH(uses->heap, uses->uses, use);
    }
}

static void count_disputes(gh_survey *survey, gh_uses *uses) {
    const gs_table *table = survey->relations->table;
    for (uint32_t cluster = 0; cluster < table->cluster_count; cluster++) {
        uint32_t count = table->clusters[cluster].original_count;
        for (uint32_t i = 0; i < count && count > 1; i++) {
            gh_value value =
                gh_read(survey->relations, gs_table_originals(table, cluster)[i].value);
            for (uint32_t at = 0; at < value.count; at++) {
                gh_word *word = gh_word_in(uses, value.words[at].plain);
                if (word->last_cluster != cluster && stands_free(&value, at))
                    word->disputed++, word->last_cluster = cluster;
            }
        }
    }
}

/* One pair of values as a witness. */
typedef struct {
    gh_survey *survey;
    gh_uses *uses;
    uint32_t cluster;
    bool applied, entangled;
} witness;

static void note_swap(const witness *w, uint32_t value, uint32_t from, uint32_t to,
                      uint32_t brief) {
    gh_value holder = gh_read(w->survey->relations, value);
    uint32_t at = 0;
    while (at < holder.count && !(holder.words[at].plain == from && stands_free(&holder, at)))
        at++;
    if (at == holder.count)
        return;
    gh_uses *uses = w->uses;
    uint32_t id = find_swap(uses, from, to);
    if (id == GS_NONE) {
        gh_word *word = gh_word_in(uses, from);
        id = uses->swaps.count;
        GS_PUSH(uses->heap, uses->swaps,
                (gh_swap){from, to, brief, .last_cluster = GS_NONE, .next = word->first_swap});
        word->first_swap = id;
    }
    gh_swap *swap = &uses->swaps.items[id];
    swap->brief = brief == GS_NONE ? swap->brief : brief;
    if (swap->last_cluster == w->cluster)
        return;
    swap->last_cluster = w->cluster;
    swap->applied += w->applied;
    swap->open += !w->applied;
    swap->entangled += w->entangled;
    swap->by_place[gh_place_of(&holder, at, at)]++;
}

static bool changes_words(uint32_t kind) {
    return gs_abbreviates(kind) || kind == GS_SWAP || kind == GS_MISSPELLING || kind == GS_DROP ||
           kind == GS_ASIDE;
}

/* An approved pair shows its changes as they were made. An open one shows abbreviations, either
 * way round, and only if no word of it contradicts the other value. */
static void hear(witness w, const gs_change *pair) {
    gs_relations *relations = w.survey->relations;
    gs_relation relation = gs_relate(relations, pair->before, pair->after);
    gs_list steps = relation.set == GS_NONE ? (gs_list){0} : gs_steps(relations, relation.set);
    w.cluster = pair->cluster;
    for (uint32_t i = 0; i < steps.count; i++) {
        uint32_t kind = gs_edit_of(relations, steps.items[i])->kind;
        if (!w.applied && gs_is_swap(kind))
            return;
        w.entangled |= gs_omits(kind);
    }
    for (uint32_t i = 0; i < steps.count; i++) {
        gs_edit edit = *gs_edit_of(relations, steps.items[i]);
        uint32_t brief = gs_abbreviates(edit.kind) ? edit.from : GS_NONE;
        if (!changes_words(edit.kind) || (!w.applied && brief == GS_NONE))
            continue;
        bool forward = gs_step_heading(steps.items[i], relation) != GS_TO_FIRST;
        uint32_t from = forward ? edit.from : edit.to, to = forward ? edit.to : edit.from;
        note_swap(&w, pair->before, from, to, brief);
        if (!w.applied)
            note_swap(&w, pair->after, to, from, brief);
        else if (gs_step_heading(steps.items[i], relation) == GS_TO_EITHER)
            note_swap(&w, pair->before, to, from, brief);
    }
}

void gh_count_uses(gh_survey *survey, gh_uses *uses) {
    *uses = (gh_uses){.heap = survey->heap};
    GS_EACH(const uint32_t, leader, survey->leaders) {
        gh_value value = gh_read(survey->relations, *leader);
        count_leader(uses, &value);
    }
    count_disputes(survey, uses);
    for (gh_pairs pairs = {0}; gh_next_pair(survey, &pairs);)
        hear((witness){.survey = survey, .uses = uses, .applied = pairs.is_applied}, pairs.pair);
}

void gh_uses_release(gh_uses *uses) {
    GS_RELEASE(uses->heap, uses->words);
    GS_RELEASE(uses->heap, uses->uses);
    GS_RELEASE(uses->heap, uses->swaps);
}
