/* What each rewrite does to its value's words. */
#include "base/pool.h"
#include "base/unicode.h"
#include "column/rewrites.h"

enum { SHORT_WORD = 3 }; /* characters */
static const double USUAL_SHARE = 0.6;

/* The `before` or the `after` of the rewrite at hand. */
typedef struct {
    gs_text line;
    gs_ids words;
    gs_ids seen_in; /* by word: the last rewrite to have it on this side, counting from 1 */
} side;

/* The words of one side that the other lacks. */
typedef struct {
    uint32_t count, initial;
    uint32_t width; /* in characters, with spaces between them */
    bool has_first;
} remainder;

typedef struct {
    gs_heap *heap;
    uint32_t number; /* of the rewrite at hand, counting from 1 */
    gs_pool words;
    side before, after;
    gs_buffer change; /* both remainders, as one text */
} comparer;

static gs_text take_line(gs_text *rest) {
    const char *end = memchr(rest->bytes, '\n', rest->size);
    gs_text line = gs_text_slice(*rest, 0, end ? (size_t)(end - rest->bytes) : rest->size);
    *rest = gs_text_slice(*rest, line.size + (end != NULL), rest->size);
    return line;
}

static bool is_no_space(uint32_t point) {
    return point != ' ';
}

static bool is_digit(uint32_t point) {
    return gs_class_of(point) == GS_DIGIT;
}

static inline uint32_t next_that(bool (*counts)(uint32_t), gs_text text, size_t *at) {
    while (*at < text.size) {
        uint32_t point = gs_decode(text, at);
        if (counts(point))
            return point;
    }
    return GS_NONE;
}

static inline bool differ_in(bool (*counts)(uint32_t), gs_text a, gs_text b) {
    for (size_t at_a = 0, at_b = 0;;) {
        uint32_t point = next_that(counts, a, &at_a);
        if (point != next_that(counts, b, &at_b))
            return true;
        if (point == GS_NONE)
            return false;
    }
}

static void add_word(comparer *c, side *own, gs_text text) {
    uint32_t word = gs_pool_add(c->heap, &c->words, text);
    if (word == c->before.seen_in.count) {
        GS_PUSH(c->heap, c->before.seen_in, 0);
        GS_PUSH(c->heap, c->after.seen_in, 0);
    }
    own->seen_in.items[word] = c->number;
    GS_PUSH(c->heap, own->words, word);
}

static void read_words(comparer *c, side *own) {
    own->words.count = 0;
    for (size_t start = 0, at = 0; start < own->line.size;) {
        size_t end = at;
        if (at < own->line.size && gs_class_of(gs_decode(own->line, &at)) != GS_SPACE)
            continue;
        if (end > start)
            add_word(c, own, gs_text_slice(own->line, start, end));
        start = at;
    }
}

static remainder remainder_of(comparer *c, const side *own, const side *other) {
    remainder left = {0};
    GS_EACH(const uint32_t, word, own->words) {
        if (other->seen_in.items[*word] == c->number)
            continue;
        gs_text text = gs_pool_text(&c->words, *word);
        if (!left.count++)
            left.initial = gs_decode(text, &(size_t){0});
        for (size_t at = 0; at < text.size; left.width++)
            gs_decode(text, &at);
        left.width += left.count > 1;
        left.has_first |= word == own->words.items;
        gs_put_text(c->heap, &c->change, text);
        GS_PUSH(c->heap, c->change, ' ');
    }
    return left;
}

/* All but GS_CHANGES_OTHER_WORDS. There are none between `n v` and `nv`. */
static uint32_t compare(comparer *c) {
    c->change.count = 0;
    if (!differ_in(is_no_space, c->before.line, c->after.line))
        return 0;
    read_words(c, &c->before);
    read_words(c, &c->after);
    remainder gone = remainder_of(c, &c->before, &c->after);
    GS_PUSH(c->heap, c->change, '\n');
    remainder come = remainder_of(c, &c->after, &c->before);
    if (!gone.count && !come.count)
        c->change.count = 0;
    bool swaps_one = gone.count == 1 && come.count == 1;
    const bool has[] = {[GS_CHANGES_NUMBER] = differ_in(is_digit, c->before.line, c->after.line),
                        [GS_REPLACES_WHOLE] = gone.count == c->before.words.count,
                        [GS_CHANGES_FIRST_LETTER] = swaps_one && gone.initial != come.initial,
                        [GS_CHANGES_SHORT_WORD] = swaps_one && gone.width <= SHORT_WORD,
                        [GS_CHANGES_FIRST_WORD] = gone.has_first,
                        [GS_CHANGES_SEVERAL_WORDS] = gone.count > 1 || come.count > 1,
                        [GS_SHORTENS] = come.width < gone.width,
                        [GS_LENGTHENS] = gone.width < come.width,
                        [GS_CHANGES_LETTERS] = true};
    uint32_t traits = 0;
    for (uint32_t trait = 0; trait < GS_LENGTH(has); trait++)
        traits |= (uint32_t)has[trait] << trait;
    return traits;
}

static gs_status find(gs_heap *heap, const gs_rewrites *rewrites, gs_text *rest, uint16_t *traits) {
    if (GS_OUT_OF_MEMORY(heap))
        return GS_NO_MEMORY;
    comparer c = {.heap = heap};
    gs_pool changes = {0};
    uint32_t *change_of = GS_NEW(heap, uint32_t, rewrites->count);
    uint32_t *members = GS_NEW(heap, uint32_t, rewrites->count); /* by change */
    const uint32_t *starts = rewrites->starts;
    uint32_t usual = GS_NONE;
    for (uint32_t i = 0; i < rewrites->count; i++) {
        c.number = i + 1;
        c.before.line = take_line(rest);
        c.after.line = take_line(rest);
        traits[i] = (uint16_t)compare(&c);
        change_of[i] = gs_pool_add(heap, &changes, gs_buffer_text(&c.change));
        members[change_of[i]] += starts[i + 1] - starts[i];
        if (c.change.count && members[change_of[i]] >= starts[rewrites->count] * USUAL_SHARE)
            usual = change_of[i];
    }
    for (uint32_t i = 0; usual != GS_NONE && i < rewrites->count; i++)
        if (traits[i] && change_of[i] != usual)
            traits[i] |= 1 << GS_CHANGES_OTHER_WORDS;
    return GS_OK;
}

gs_status gs_find_rewrite_traits(const gs_rewrites *rewrites, gs_text words, uint16_t *traits) {
    gs_heap heap;
    gs_heap_open(&heap);
    gs_status status = find(&heap, rewrites, &words, traits);
    gs_heap_close(&heap);
    return status;
}
