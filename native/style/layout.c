/* The style that rearranges values of one shape. */
#include "style/layout.h"

#include "base/unicode.h"
#include "quantity/quantity.h"
#include "style/rewrite.h"

/* Takes `{2}`, or `{1[3:6]}` for some of a word's characters. Empty if neither begins the text. */
static gs_text take_word(const gh_value *value, gs_text *pattern, bool *is_digit) {
    gs_text rest = *pattern;
    int32_t number, from = 0, to = INT32_MAX;
    if (*rest.bytes != '{' || !gs_take_literal(&rest, "{") || !gs_take_integer(&rest, &number) ||
        number < 1 || (uint32_t)number > GS_MIN(value->count, GH_MOST_LAYOUT_WORDS))
        return GS_TEXT("");
    if (gs_take_literal(&rest, "[") &&
        !(gs_take_integer(&rest, &from) && gs_take_literal(&rest, ":") &&
          gs_take_integer(&rest, &to) && gs_take_literal(&rest, "]")))
        return GS_TEXT("");
    if (!rest.size || *rest.bytes != '}' || from < 0 || from >= to)
        return GS_TEXT("");
    const gs_word *word = &value->words[number - 1];
    size_t start = word->end, end = word->start;
    for (int32_t at = 0; at < to && end < word->end; at++) {
        start = at == from ? end : start;
        gs_decode(value->text, &end);
    }
    if (start >= end)
        return GS_TEXT("");
    *pattern = gs_text_slice(rest, 1, rest.size);
    *is_digit = word->class == GS_NUMBER && word->end - word->start == 1;
    return gs_text_slice(value->text, start, end);
}

static void fill_pattern(gh_rewrite *r, gs_text pattern) {
    while (pattern.size) {
        bool is_digit = false;
        gs_text word = take_word(&r->old, &pattern, &is_digit);
        if (is_digit && r->rule->sort == GH_PADDED_LAYOUT)
            GS_PUSH(r->heap, r->new, '0');
        gs_put_text(r->heap, &r->new, word);
        if (!word.size) {
            GS_PUSH(r->heap, r->new, *pattern.bytes);
            pattern = gs_text_slice(pattern, 1, pattern.size);
        }
    }
    r->done = r->old.text.size;
}

void gh_lay_out(gh_rewrite *r) {
    gs_text shape = gs_lexicon_text(r->old.lexicon, r->old.shape);
    GS_EACH(const gh_entry, entry, r->rule->entries) {
        if (!r->done && gs_text_equal(shape, entry->from))
            fill_pattern(r, entry->to);
    }
}

/* The one word of the value that equals this one, or GS_NONE. */
static uint32_t only_place(const gh_value *value, const gs_word *word) {
    uint32_t place = GS_NONE, count = 0;
    for (uint32_t i = 0; i < value->count; i++)
        if (gs_same_word(&value->words[i], word))
            place = i, count++;
    return count == 1 ? place : GS_NONE;
}

gh_layout gh_layout_between(gs_relations *relations, uint32_t first, uint32_t second) {
    gs_heap *heap = relations->table->heap;
    gs_read_value(relations, first);
    gh_value after = gh_read(relations, second), before = gh_read(relations, first);
    gh_layout layout = {before.shape, GS_NONE, false, false};
    /* Within one shape, nothing tells the values that are in style from those that are not. */
    if (before.count != after.count || before.count > GH_MOST_LAYOUT_WORDS ||
        before.shape == after.shape)
        return layout;
    gs_buffer pattern = {0};
    for (uint32_t i = 0; i <= after.count; i++) {
        const gs_word *word = &after.words[i];
        gs_text gap = gs_lexicon_text(after.lexicon, word->gap);
        if (memchr(gap.bytes, '{', gap.size))
            break;
        gs_put_text(heap, &pattern, gap);
        if (i == after.count) {
            layout.pattern = gs_lexicon_intern(&relations->lexicon, gs_buffer_text(&pattern));
            break;
        }
        uint32_t place = only_place(&before, word);
        if (place == GS_NONE || only_place(&after, word) == GS_NONE)
            break;
        layout.reorders |= place != i;
        layout.padded |= word->plain != word->sense && word->length == 2;
        gs_put_text(heap, &pattern, (gs_text){(char[]){'{', (char)('1' + place), '}'}, 3});
    }
    GS_RELEASE(heap, pattern);
    /* The zero of `6.05` is a digit, and says nothing for `06.99`. */
    gs_quantity quantity;
    if (layout.padded && gs_read_quantity(after.text, (gs_notation){0}, &quantity))
        layout.padded = quantity.kind != GS_AMOUNT;
    return layout;
}
