#include "edits/habits.h"

enum { FEWEST_CLUSTERS = 3, FEWEST_STOCK_CLUSTERS = 20, OUTVOTING_FACTOR = 4 };

/* An edit claims something about a subject: that `March` is 3, that `Blvd` is `Boulevard`, that
 * between two shapes the numbers go in some order. Claims on one subject are rivals. Both are
 * hashes of text, which do not depend on the order of the records. */
typedef struct {
    uint64_t subject, whole;
} claim;

static uint64_t hash_of(const gs_lexicon *lexicon, uint32_t text) {
    return lexicon->texts.entries.items[text].hash;
}

/* How many numbers other than a later zero a phrase has, and the first of them: `19`, `19 0` and
 * `19 h` say the same of `7 pm`. */
static uint32_t numbers_in(gs_text phrase, gs_text *first) {
    uint32_t count = 0;
    for (size_t start = 0, end; start < phrase.size; start = end + 1) {
        for (end = start; end < phrase.size && phrase.bytes[end] != ' ';)
            end++;
        gs_text word = gs_text_slice(phrase, start, end);
        bool is_number = word.size && *word.bytes >= '0' && *word.bytes <= '9';
        if (is_number && !(count && gs_text_equal(word, GS_TEXT("0"))) && !count++)
            *first = word;
    }
    return count;
}

static bool names_one_number(const gs_lexicon *lexicon, const gs_edit *edit, gs_text *number) {
    return edit->kind == GS_NUMBER_WORD &&
           numbers_in(gs_lexicon_text(lexicon, edit->to), number) <= 1 &&
           numbers_in(gs_lexicon_text(lexicon, edit->from), number) == 1;
}

static bool is_like_swap(const gs_lexicon *lexicon, const gs_edit *edit) {
    gs_text from = gs_lexicon_text(lexicon, edit->from), to = gs_lexicon_text(lexicon, edit->to);
    return edit->kind == GS_SWAP && from.size > 2 && to.size > 2 && *from.bytes == *to.bytes &&
           *to.bytes >= 'a';
}

static bool claim_of(const gs_lexicon *lexicon, const gs_edit *edit, claim *found) {
    uint64_t from = hash_of(lexicon, edit->from), to = hash_of(lexicon, edit->to);
    uint64_t subject, object;
    gs_text number;
    if (edit->kind == GS_LAYOUT)
        subject = from << 32 | to, object = edit->order;
    else if (names_one_number(lexicon, edit, &number))
        subject = to, object = gs_text_hash(number);
    else if (gs_abbreviates(edit->kind) || edit->kind == GS_MISSPELLING ||
             is_like_swap(lexicon, edit))
        subject = from, object = to;
    else if (edit->kind == GS_ASIDE && edit->to && !edit->context)
        subject = object = to;
    else
        return false;
    found->subject = gs_hash_mix(subject, edit->kind) >> 1;
    found->whole = gs_hash_mix(found->subject, object) >> 1;
    return true;
}

void gs_habits_learn(gs_habits *habits, const gs_pairs *pairs, gs_relations *relations) {
    gs_heap *heap = relations->table->heap;
    uint32_t *last_cluster_of_edit = GS_NEW(heap, uint32_t, gs_pool_count(&relations->edits));
    gs_map last_cluster = {0};
    for (uint32_t cluster = 0, at = 0; cluster < pairs->ends.count; cluster++) {
        for (; at < pairs->ends.items[cluster]; at++) {
            gs_list steps = gs_steps(relations, pairs->pairs.items[at].set);
            for (uint32_t i = 0; i < steps.count; i++) {
                uint32_t *seen = &last_cluster_of_edit[gs_step_edit(steps.items[i])];
                const gs_edit *edit = gs_edit_of(relations, steps.items[i]);
                claim made;
                if (*seen == cluster + 1 || !claim_of(&relations->lexicon, edit, &made))
                    continue;
                *seen = cluster + 1;
                uint32_t *last = gs_map_at(heap, &last_cluster, made.whole, GS_NONE);
                if (*last == cluster || edit->order == GS_UNKNOWN_ORDER)
                    continue;
                *last = cluster;
                uint32_t count = ++*gs_map_at(heap, &habits->clusters_with, made.whole, 0);
                uint32_t *most = gs_map_at(heap, &habits->strongest, made.subject, 0);
                *most = GS_MAX(*most, count);
            }
        }
    }
    gs_map_release(heap, &last_cluster);
    gs_free(heap, last_cluster_of_edit);
}

static uint32_t count_in(const gs_map *map, uint64_t key) {
    uint32_t count = gs_map_get(map, key);
    return count == GS_NONE ? 0 : count;
}

/* A remark that many clusters have and lack, such as `(Author)`, tells no two things apart. */
static bool is_stock_remark(const gs_habits *habits, const gs_lexicon *lexicon, uint32_t remark) {
    claim made;
    return claim_of(lexicon, &(gs_edit){.kind = GS_ASIDE, .to = remark}, &made) &&
           count_in(&habits->clusters_with, made.whole) >= FEWEST_STOCK_CLUSTERS;
}

gs_standing gs_standing_of(const gs_habits *habits, const gs_lexicon *lexicon,
                           const gs_edit *edit) {
    if (edit->kind == GS_OTHER_ASIDE)
        return is_stock_remark(habits, lexicon, edit->from) ||
                       is_stock_remark(habits, lexicon, edit->to)
                   ? GS_HABIT
                   : GS_RARE;
    claim made;
    if (!claim_of(lexicon, edit, &made))
        return GS_RARE;
    uint32_t own = count_in(&habits->clusters_with, made.whole);
    uint32_t most = count_in(&habits->strongest, made.subject);
    /* `St` may well be short for two words, but `March` is just one number. */
    bool leads = edit->kind == GS_NUMBER_WORD ? own == most : own * 2 > most;
    if (edit->kind != GS_LAYOUT)
        return own >= FEWEST_CLUSTERS && leads ? GS_HABIT : GS_RARE;
    /* Within one shape, nothing shows that `03/05` and `05/03` are the same. */
    if (edit->from == edit->to)
        return GS_RARE;
    if (edit->order == GS_UNKNOWN_ORDER)
        own = most;
    return own * OUTVOTING_FACTOR <= most && most >= FEWEST_CLUSTERS ? GS_OUTVOTED
           : own >= 2                                                ? GS_HABIT
                                                                     : GS_RARE;
}
