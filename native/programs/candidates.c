#include "programs/candidates.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "join/bridges.h"
#include "programs/changes.h"
#include "programs/tuning.h"

void gp_candidates_open(gp_candidates *candidates, gs_table *table, gs_guard *guard) {
    candidates->table = table;
    candidates->guard = guard;
    candidates->all =
        (gp_replacements){table->heap, &guard->relations->placeholders, .free_place = GS_NONE};
    candidates->clusters = GS_NEW(table->heap, gp_cluster_pairs, table->cluster_count);
    for (uint32_t c = 0; c < table->cluster_count; c++) {
        uint32_t count = table->clusters[c].original_count;
        candidates->abridged |= count > GP_MOST_PAIRED;
        for (uint32_t i = 0; i < count && count > 1; i++)
            candidates->abridged |=
                gs_table_text(table, gs_table_originals(table, c)[i].value).size > GP_MOST_BYTES;
    }
}

static uint32_t phrase_of_value(gp_candidates *c, uint32_t value) {
    while (c->value_phrases.count <= value)
        GS_PUSH(c->all.heap, c->value_phrases, GS_NONE);
    uint32_t *phrase = &c->value_phrases.items[value];
    if (*phrase == GS_NONE)
        *phrase = gp_phrases_add(c->all.heap, &c->all.phrases, gs_table_text(c->table, value));
    return *phrase;
}

static gs_text spanned(const gp_candidates *c, uint32_t value, gs_span span) {
    return gs_text_slice(gs_table_text(c->table, value), span.start, span.end);
}

static uint32_t *pairs_like(gp_candidates *c, const gp_place *place) {
    return &c->pairs_by_traits[gp_losses(c->all.outlines.items[place->replacement].traits[0])];
}

void gp_pair_add_place(gp_candidates *c, gp_pair *pair, gp_place place) {
    uint32_t phrases[2];
    for (int side = 0; side < 2; side++)
        phrases[side] = place.whole
                            ? phrase_of_value(c, place.values[side])
                            : gp_phrases_add(c->all.heap, &c->all.phrases,
                                             spanned(c, place.values[side], place.spans[side]));
    place.sibling = pair->first_place;
    pair->first_place = gp_add_place(&c->all, phrases, place);
    *pairs_like(c, &c->all.places.items[pair->first_place]) += place.whole;
}

static void remove_pair(gp_candidates *c, const gp_pair *pair) {
    for (uint32_t id = pair->first_place, next; id != GS_NONE; id = next) {
        const gp_place *place = &c->all.places.items[id];
        next = place->sibling;
        *pairs_like(c, place) -= place->whole;
        gp_remove_place(&c->all, id);
    }
}

/* The guard's answers lapse with the cluster's version. Its few refusals are checked at once,
 * since lifting them unchecked would send their groups back to the top of the ranking. */
static void renew_pair(gp_candidates *c, const gp_pair *pair) {
    for (uint32_t id = pair->first_place; id != GS_NONE; id = c->all.places.items[id].sibling) {
        c->all.places.items[id].slips = 0;
        if (c->all.places.items[id].standing == GP_BLOCKED)
            gp_vet_place(c, id);
        else if (c->all.places.items[id].standing == GP_ALLOWED)
            gp_set_standing(&c->all, id, GP_UNVETTED);
    }
}

static gp_tokenized tokens_of(gp_candidates *c, uint32_t position, uint32_t value) {
    gp_tokenized *known = &c->tokenized.items[position];
    if (!known->count)
        *known = gp_tokenize(c->all.heap, &c->tokens, gs_table_text(c->table, value));
    return *known;
}

static bool covers(const gp_candidates *c, const gp_tokenized *value, gs_span span,
                   bool both_ends) {
    const gp_token *tokens = c->tokens.tokens.items + value->first;
    bool first = span.start == tokens[0].span.start;
    bool last = span.end == tokens[value->count - 1].span.end;
    return both_ends ? first && last : first || last;
}

/* A lone letter within a name is an initial, but at either end it tells things apart. And if
 * neither value has a word to spare, the other has this one in some token that it shares. */
static bool misleads(const gp_candidates *c, const gp_tokenized values[2], gp_gap gap,
                     gp_traits traits) {
    int side = gap.spans[0].start == gap.spans[0].end;
    gs_span span = gap.spans[side], other = gap.spans[!side];
    if (other.start != other.end)
        return false;
    gp_word words[GP_MOST_WORDS];
    gs_text deleted = gs_text_slice(values[side].text, span.start, span.end);
    uint32_t letters = gp_phrase_read(deleted, words).letters;
    return (letters == 1 && covers(c, &values[side], span, false)) ||
           (letters && !(traits & (GP_EXTRAS | GP_SWAPS | GP_FOREIGN)));
}

/* No other pair is likely to have such a span, and each would keep a copy. */
static bool is_long(gs_span span) {
    return span.end - span.start > GP_MOST_BYTES;
}

static void add_token_places(gp_candidates *c, gp_pair *pair, gp_place place,
                             const gp_tokenized values[2], gp_traits traits) {
    bool moved = traits & (GP_LOSSLESS | GP_ACRONYM);
    gp_gap gaps[GP_MOST_GAPS];
    uint32_t count = gp_align(&c->tokens, values, moved, gaps);
    if (!count || (covers(c, &values[0], gaps[0].spans[0], true) &&
                   covers(c, &values[1], gaps[0].spans[1], true)))
        return;
    place.whole = false;
    place.weight = (uint8_t)(GP_JOIN / count);
    for (uint32_t i = 0; i < count; i++) {
        memcpy(place.spans, gaps[i].spans, sizeof place.spans);
        if (!is_long(gaps[i].spans[0]) && !is_long(gaps[i].spans[1]) &&
            !misleads(c, values, gaps[i], traits))
            gp_pair_add_place(c, pair, place);
    }
}

/* `positions` are in the cluster's held values, so in the order of their bytes. */
static gp_pair add_pair(gp_candidates *c, uint32_t cluster, const uint32_t positions[2]) {
    const gs_held *held = gs_table_held(c->table, cluster);
    uint32_t a = held[positions[0]].value, b = held[positions[1]].value;
    gp_pair pair = {GS_MIN(a, b), GS_MAX(a, b), GS_NONE};
    gp_place place = {.cluster = cluster, .values = {a, b}, .weight = GP_JOIN, .whole = true};
    for (int side = 0; side < 2; side++)
        place.spans[side].end = (uint32_t)gs_table_text(c->table, place.values[side]).size;
    gp_pair_add_place(c, &pair, place);
    uint32_t whole = c->all.places.items[pair.first_place].replacement;
    if (c->all.replacements.items[whole].related) {
        gp_tokenized values[2];
        for (int side = 0; side < 2; side++)
            values[side] = tokens_of(c, positions[side], place.values[side]);
        add_token_places(c, &pair, place, values, c->all.outlines.items[whole].traits[0]);
    }
    return pair;
}

static int by_values(const void *a, const void *b, const void *context) {
    (void)context;
    const gp_pair *x = a, *y = b;
    return GS_COMPARE(gs_key(x->low, x->high), gs_key(y->low, y->high));
}

void gp_pairs_sort(gs_heap *heap, gp_pairs *pairs) {
    GS_SORT(heap, *pairs, by_values, NULL);
}

static int by_key(const void *a, const void *b, const void *keys) {
    return GS_COMPARE(((const uint32_t *)keys)[*(const uint32_t *)a],
                      ((const uint32_t *)keys)[*(const uint32_t *)b]);
}

/* Pairs each value with the next `reach` in the order of `keys`, and then of their bytes. */
static void want_neighbours(gp_candidates *c, const gs_held *held, uint32_t count,
                            const uint32_t *keys, uint32_t reach) {
    GS_RESIZE(c->all.heap, c->ranked, count);
    for (uint32_t i = 0; i < count; i++)
        c->ranked.items[i] = i;
    GS_SORT(c->all.heap, c->ranked, by_key, keys);
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t j = i + 1; j < count && j - i <= reach; j++) {
            uint32_t a = held[c->ranked.items[i]].value, b = held[c->ranked.items[j]].value;
            GS_PUSH(c->all.heap, c->wanted, (gp_pair){GS_MIN(a, b), GS_MAX(a, b), GS_NONE});
        }
    }
}

/* Lists the pairs that the cluster should have, in order but perhaps with repeats. */
static void list_wanted(gp_candidates *c, uint32_t cluster) {
    const gs_held *held = gs_table_held(c->table, cluster);
    uint32_t count = c->table->clusters[cluster].held_count;
    c->wanted.count = 0;
    if (count < 2 || c->table->clusters[cluster].frozen)
        return;
    uint32_t *keys = GS_NEW(c->all.heap, uint32_t, count);
    if (count <= GP_MOST_PAIRED) {
        for (uint32_t i = 0; i < count; i++)
            keys[i] = held[i].value;
        want_neighbours(c, held, count, keys, count);
    } else {
        /* Values that start alike, and values of the same letters in any case and order. */
        uint32_t reach = GS_MAX(GP_MOST_PAIRS / 2 / count, GP_FEWEST_NEIGHBOURS);
        want_neighbours(c, held, count, keys, reach);
        for (uint32_t i = 0; i < count; i++) {
            uint32_t id = phrase_of_value(c, held[i].value);
            const gp_phrase *phrase = gp_phrase_at(&c->all.phrases, id);
            for (uint32_t word = 0; word < phrase->word_count; word++)
                keys[i] += phrase->words[word].sum;
        }
        want_neighbours(c, held, count, keys, reach);
        gp_pairs_sort(c->all.heap, &c->wanted);
    }
    gs_free(c->all.heap, keys);
}

/* Notes where the cluster holds each value, and forgets the last cluster's tokens. */
static void enter_cluster(gp_candidates *c, uint32_t cluster) {
    uint32_t count = c->table->clusters[cluster].held_count;
    GS_RESIZE(c->all.heap, c->positions, gs_pool_count(&c->table->values));
    for (uint32_t i = 0; i < count; i++)
        c->positions.items[gs_table_held(c->table, cluster)[i].value] = i;
    GS_RESIZE(c->all.heap, c->tokenized, count);
    memset(c->tokenized.items, 0, count * sizeof *c->tokenized.items);
    c->tokens.tokens.count = c->tokens.plain.count = 0;
}

/* Only pairs with a new value are aligned. After a stop, some are still missing. */
static void update_cluster(gp_candidates *c, uint32_t cluster, const gs_stop *stop) {
    gp_pairs *pairs = &c->clusters[cluster].pairs;
    list_wanted(c, cluster);
    enter_cluster(c, cluster);
    uint32_t old = 0, kept = 0;
    GS_EACH(const gp_pair, wanted, c->wanted) {
        if (kept && !by_values(wanted, &c->wanted.items[kept - 1], NULL))
            continue;
        while (old < pairs->count && by_values(&pairs->items[old], wanted, NULL) < 0)
            remove_pair(c, &pairs->items[old++]);
        if (old < pairs->count && !by_values(&pairs->items[old], wanted, NULL)) {
            renew_pair(c, &pairs->items[old]);
            c->wanted.items[kept++] = pairs->items[old++];
        } else if (!gs_stopped(stop)) {
            uint32_t a = c->positions.items[wanted->low], b = c->positions.items[wanted->high];
            c->wanted.items[kept++] =
                add_pair(c, cluster, (uint32_t[]){GS_MIN(a, b), GS_MAX(a, b)});
        }
    }
    while (old < pairs->count)
        remove_pair(c, &pairs->items[old++]);
    pairs->count = kept;
    if (kept > pairs->capacity)
        pairs->items =
            gs_resize(c->all.heap, pairs->items, pairs->capacity = kept, sizeof(gp_pair));
    if (kept)
        memcpy(pairs->items, c->wanted.items, kept * sizeof(gp_pair));
}

bool gp_candidates_update(gp_candidates *c, const gs_stop *stop) {
    c->begun = true;
    gs_table_refresh(c->table);
    for (uint32_t cluster = 0; cluster < c->table->cluster_count; cluster++) {
        uint32_t version = c->table->clusters[cluster].version;
        if (c->clusters[cluster].version == version)
            continue;
        update_cluster(c, cluster, stop);
        if (gs_stopped(stop))
            return false;
        c->clusters[cluster].version = version;
    }
    return true;
}

void gp_candidates_clear(gp_candidates *c) {
    for (uint32_t cluster = 0; cluster < c->table->cluster_count; cluster++) {
        GS_EACH(const gp_pair, pair, c->clusters[cluster].pairs) {
            remove_pair(c, pair);
        }
        c->clusters[cluster].pairs.count = c->clusters[cluster].version = 0;
    }
    c->begun = false;
}
