/* Runs a house-style rule over a column. */
#include "join/undoing.h"
#include "style/rewrite.h"
#include "style/style.h"

static void (*const rewriters[GH_SORT_COUNT])(gh_rewrite *) = {
    [GH_SPACES] = gh_tidy_spaces,
    [GH_SPACES_IN_LINES] = gh_tidy_spaces,
    [GH_TRIM] = gh_trim,
    [GH_ENTITIES] = gh_decode_entities,
    [GH_ENCODING] = gh_decode_again,
    [GH_STOPS] = gh_set_stops,
    [GH_TITLE] = gh_recase_value,
    [GH_UPPER] = gh_recase_value,
    [GH_LOWER] = gh_recase_value,
    [GH_USUAL_CASE] = gh_recase_value,
    [GH_WORD_CASE] = gh_recase_words,
    [GH_WORDS] = gh_reword,
    [GH_VALUES] = gh_swap_value,
    [GH_LAYOUT] = gh_lay_out,
    [GH_PADDED_LAYOUT] = gh_lay_out,
};

static gs_text key_of(gh_rewrite *r, const gh_entry *entry) {
    if (r->rule->sort == GH_VALUES)
        return entry->from;
    gs_text word = r->rule->sort == GH_WORDS ? entry->from : entry->to;
    size_t end = GS_MIN(word.size, 1);
    while (end < word.size && word.bytes[end] != ' ' && word.bytes[end] != '.')
        end++;
    return gh_fold(r->heap, gs_text_slice(word, 0, end), &r->folded);
}

static void index_entries(gh_rewrite *r) {
    for (uint32_t i = 0; i < r->rule->entries.count; i++) {
        gs_text key = key_of(r, &r->rule->entries.items[i]);
        if (gs_pool_add(r->heap, &r->keys, key) == r->firsts.count)
            GS_PUSH(r->heap, r->firsts, i);
    }
}

static uint32_t restyle(gh_rewrite *r, gs_relations *relations, uint32_t value) {
    /* `null` is no name, to be given a capital. */
    if (rewriters[r->rule->sort] == gh_recase_value &&
        gs_is_placeholder(&relations->placeholders, gs_table_text(relations->table, value)))
        return value;
    r->old = gh_read(relations, value);
    r->done = r->new.count = 0;
    rewriters[r->rule->sort](r);
    if (!r->done)
        return value;
    gh_cut(r, r->old.text.size, r->old.text.size);
    gs_text new = gs_buffer_text(&r->new);
    return gs_text_equal(new, r->old.text) ? value : gs_table_intern(relations->table, new);
}

/* A member that was left out stays out when other styles have respelt it since. */
static bool was_left_out(gh_rewrite *r, gs_relations *relations, uint32_t cluster,
                         const gs_held *held) {
    const gs_table *table = relations->table;
    const gs_original *originals = gs_table_originals(table, cluster);
    for (uint32_t i = held->original; i != GS_NONE; i = originals[i].next)
        if (gs_table_excludes(table, originals[i].value, GS_NONE) &&
            gs_table_excludes(table, originals[i].value, restyle(r, relations, originals[i].value)))
            return true;
    return false;
}

static bool is_a_value(const gs_table *table, gs_text text) {
    return gs_pool_find(&table->values, text) < table->original_values;
}

/* With room for every value that the table has. */
static uint8_t *spared_by(gs_spared *spared, const gs_table *table, gs_text rule) {
    enum { MOST_RULES = 64 };
    gs_heap *heap = table->heap;
    if (spared->values.count == MOST_RULES) {
        GS_EACH(gs_bits, bits, spared->values) {
            GS_RELEASE(heap, *bits);
        }
        spared->values.count = 0;
        gs_pool_release(heap, &spared->rules);
    }
    uint32_t id = gs_pool_add(heap, &spared->rules, rule);
    if (id == spared->values.count)
        GS_PUSH(heap, spared->values, (gs_bits){0});
    gs_bits *bits = &spared->values.items[id];
    while (bits->count <= gs_pool_count(&table->values) / 8)
        GS_PUSH(heap, *bits, 0);
    return bits->items;
}

void gs_style_match(gs_relations *relations, gs_spared *spared, gs_text text, gs_offer *offer) {
    gs_table *table = relations->table;
    gh_rule rule;
    gh_rule_read(table->heap, text, &rule);
    gh_rewrite r = {.heap = table->heap, .rule = &rule};
    index_entries(&r);
    uint8_t *stays = spared_by(spared, table, text);
    for (uint32_t cluster = 0; cluster < table->cluster_count; cluster++) {
        for (uint32_t h = 0; h < table->clusters[cluster].held_count; h++) {
            const gs_held *held = &gs_table_held(table, cluster)[h];
            uint8_t bit = (uint8_t)(1 << held->value % 8);
            if (stays[held->value / 8] & bit)
                continue;
            uint32_t after = restyle(&r, relations, held->value);
            if (after == held->value)
                stays[held->value / 8] |= bit;
            else if (!was_left_out(&r, relations, cluster, held))
                GS_PUSH(r.heap, offer->changes, (gs_change){cluster, held->value, after, 0});
        }
    }
    if (rule.sort == GH_LAYOUT || rule.sort == GH_PADDED_LAYOUT)
        gs_style_screen(relations, &offer->changes);
    if (rule.sort == GH_WORDS)
        gs_remove_undoing(relations, &offer->changes);
    GS_EACH(const gh_entry, entry, rule.entries) {
        offer->quotes_value |= is_a_value(table, entry->from) || is_a_value(table, entry->to);
    }
    gs_put_text(r.heap, &offer->question, text);
    gs_pool_release(r.heap, &r.keys);
    GS_RELEASE(r.heap, r.firsts);
    GS_RELEASE(r.heap, r.folded);
    GS_RELEASE(r.heap, r.new);
    gh_rule_release(&rule);
}
