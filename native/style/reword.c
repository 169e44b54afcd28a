/* The style that swaps or drops whole words. */
#include "style/rewrite.h"

/* A dropped word takes with it its brackets, its full stop, the space on one side, and a comma that
 * would be left to end the value. */
static void drop_words(gh_rewrite *r, size_t start, size_t end) {
    const gh_value *old = &r->old;
    end += gh_has_mark(old, end, ".");
    if (start > r->done && gh_has_mark(old, start - 1, "([") && gh_has_mark(old, end, ")]"))
        start--, end++;
    if (start > r->done && gh_has_mark(old, start - 1, " ")) {
        start--;
        start -= start > r->done && end == old->text.size && gh_has_mark(old, start - 1, ",;");
    } else {
        end += gh_has_mark(old, end, " ");
    }
    gh_cut(r, start, end);
}

/* The case of all its words, if it has several: the capitals of `NY` say nothing of `New York`. */
static gs_casing shared_casing(const gh_value *value) {
    uint32_t words = 0;
    for (gh_run run = {0}; gh_next_run(value, &run);)
        words += !gh_is_suffix(value, &run);
    return words > 1 ? gh_casing_of(value) : GS_UNCASED;
}

/* A value in one case stays in it, so that a style of case can still take it up. */
static void swap_words(gh_rewrite *r, size_t start, size_t end, gs_text with) {
    bool brings_stop = with.bytes[with.size - 1] == '.';
    bool loses_stop = (with.size > end - start || brings_stop) && gh_has_stop(&r->old, end);
    gh_cut(r, start, end + loses_stop);
    gs_casing casing = shared_casing(&r->old);
    if (casing == GS_CAPITALS || casing == GS_LOWERCASE)
        gs_put_cased(r->heap, &r->new, with, casing, gs_pairing_of(with));
    else
        gs_put_text(r->heap, &r->new, with);
}

static bool is_listed(const gh_value *value, const gs_word *word, gs_text list) {
    if (!word)
        return false;
    gs_text plain = gs_lexicon_text(value->lexicon, word->plain);
    for (size_t start = 0, end = 0; start < list.size; start = ++end) {
        while (end < list.size && list.bytes[end] != ' ')
            end++;
        if (gs_text_equal(gs_text_slice(list, start, end), plain))
            return true;
    }
    return false;
}

/* Where the entry's phrase ends, if it starts at this word and may be changed here. Or GS_NONE. */
static uint32_t end_of(const gh_value *value, uint32_t at, const gh_entry *entry) {
    gs_reading reading = {.words = value->words, .count = value->count};
    uint32_t end = gs_phrase_end(value->lexicon, reading, at, entry->from);
    if (end == GS_NONE || gh_is_bound(value, end) ||
        !(entry->places >> gh_place_of(value, at, end - 1) & 1))
        return GS_NONE;
    const gs_word *next = gh_neighbour(value, end - 1, 1);
    gs_text needed = entry->beside[GH_ONLY_BEFORE];
    bool fits = !is_listed(value, gh_neighbour(value, at, 0), entry->beside[GH_NOT_AFTER]) &&
                !is_listed(value, next, entry->beside[GH_NOT_BEFORE]) &&
                (!needed.size || is_listed(value, next, needed));
    return fits ? end : GS_NONE;
}

static bool fold_alike(gh_rewrite *r, gs_text plain, gs_text spelt) {
    return gs_text_equal(plain, gh_fold(r->heap, spelt, &r->folded));
}

/* A word goes one way. In `"st" "Street" "street" "St"`, the first entry holds. */
static bool turns_back(gh_rewrite *r, const gh_entry *entry) {
    for (const gh_entry *earlier = r->rule->entries.items; earlier < entry; earlier++)
        if (fold_alike(r, entry->from, earlier->to) && fold_alike(r, earlier->from, entry->to))
            return true;
    return false;
}

static const gh_entry *first_entry(gh_rewrite *r, const gs_word *word) {
    uint32_t first = GS_NONE;
    for (int spelling = 0; spelling < 1 + (word->sense != word->plain); spelling++) {
        gs_text text = gs_lexicon_text(r->old.lexicon, spelling ? word->sense : word->plain);
        uint32_t key = gs_pool_find(&r->keys, text);
        first = key == GS_NONE ? first : GS_MIN(first, r->firsts.items[key]);
    }
    return first == GS_NONE ? NULL : &r->rule->entries.items[first];
}

void gh_reword(gh_rewrite *r) {
    const gs_word *words = r->old.words;
    const gh_entry *last = r->rule->entries.items + r->rule->entries.count - 1;
    for (uint32_t at = 0; at < r->old.count; at++) {
        const gh_entry *entry = first_entry(r, &words[at]);
        if (!entry || gh_is_bound(&r->old, at) || words[at].start < r->done)
            continue;
        for (; entry <= last; entry++) {
            uint32_t end = end_of(&r->old, at, entry);
            if (end == GS_NONE || turns_back(r, entry))
                continue;
            if (entry->to.size)
                swap_words(r, words[at].start, words[end - 1].end, entry->to);
            else
                drop_words(r, words[at].start, words[end - 1].end);
            break;
        }
    }
}
