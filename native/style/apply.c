/* Reads a house-style rule, and rewrites values by it. */
#include "base/unicode.h"
#include "style/style.h"

typedef enum { WORDS, LAYOUT, TITLE, UPPER, LOWER } style_sort;

enum { MOST_DESCRIBED = 3, LONGEST_UNIT = 2 };

typedef struct {
    gs_heap *heap;
    style_sort sort;
    bool padded;
    gs_pool texts;
    gs_ids entries; /* pairs of texts: a phrase or shape, and what it becomes */
} style;

static const char *read_entries(style *s, gs_text rule) {
    gs_buffer text = {0};
    for (; gs_take_quoted(s->heap, &rule, &text); text.count = 0)
        GS_PUSH(s->heap, s->entries, gs_pool_add(s->heap, &s->texts, gs_buffer_text(&text)));
    GS_RELEASE(s->heap, text);
    if (!gs_take_end(&rule))
        return "a quoted text is not closed, has an unknown escape, or is followed by something "
               "else";
    return s->entries.count && s->entries.count % 2 == 0
               ? NULL
               : "the style needs pairs of quoted texts: what is found, and what it becomes";
}

static const char *read_style(style *s, gs_text rule) {
    gs_take_literal(&rule, "style");
    if (gs_take_literal(&rule, "case")) {
        static const char *const names[] = {
            [TITLE] = "title", [UPPER] = "upper", [LOWER] = "lower"};
        for (s->sort = TITLE; s->sort < LOWER && !gs_take_literal(&rule, names[s->sort]);)
            s->sort++;
        bool named = s->sort < LOWER || gs_take_literal(&rule, names[LOWER]);
        return named && gs_take_end(&rule) ? NULL : "the case is `title`, `upper` or `lower`";
    }
    s->sort = gs_take_literal(&rule, "layout") ? LAYOUT : WORDS;
    if (s->sort == WORDS && !gs_take_literal(&rule, "words"))
        return "a style is of `words`, `layout` or `case`";
    s->padded = s->sort == LAYOUT && gs_take_literal(&rule, "padded");
    return read_entries(s, rule);
}

static void release_style(style *s) {
    gs_pool_release(s->heap, &s->texts);
    GS_RELEASE(s->heap, s->entries);
}

static gs_text entry(const style *s, uint32_t at) {
    return gs_pool_text(&s->texts, s->entries.items[at]);
}

/* A value as it is rewritten. `done` bytes of the old one are accounted for. */
typedef struct {
    const style *style;
    const gs_lexicon *lexicon;
    gs_text old;
    gs_reading reading;
    size_t done;
    gs_buffer new;
} rewrite;

static void keep_until(rewrite *r, size_t end) {
    gs_put_text(r->style->heap, &r->new, gs_text_slice(r->old, r->done, end));
    r->done = end;
}

static bool is_at(const rewrite *r, size_t at, const char *marks) {
    return at < r->old.size && r->old.bytes[at] && strchr(marks, r->old.bytes[at]);
}

static void put_cased(rewrite *r, gs_text text, gs_casing casing) {
    gs_put_cased(r->style->heap, &r->new, text, casing, gs_pairing_of(r->old));
}

static bool touches_number(const gs_word *word, const gs_word *end) {
    return word + 1 < end && word[1].class == GS_NUMBER && word[1].gap == GS_EMPTY_TEXT;
}

/* A word's case in a title, or GS_UNCASED to leave it: `5 ml`, `5g`, `AB12CD` and `VIII` stay. */
static gs_casing title_casing(const rewrite *r, uint32_t at) {
    const gs_word *word = &r->reading.words[at], *end = r->reading.words + r->reading.count;
    if (touches_number(word, end) ||
        (word->casing == GS_CAPITALS && gs_is_roman_numeral(r->lexicon, word)))
        return GS_UNCASED;
    if (at && word[-1].class == GS_NUMBER && word->length <= LONGEST_UNIT) {
        bool in_code = at > 1 && touches_number(word - 2, end);
        return word->flags & GS_SUFFIX && word->length > 1 && !in_code ? GS_LOWERCASE : GS_UNCASED;
    }
    bool after_apostrophe =
        word->flags & GS_ATTACHED && word->gap != GS_EMPTY_TEXT && !is_at(r, word->start - 1, "-");
    bool is_ending =
        after_apostrophe && (word->length == 1 || (word->length == 2 && word[-1].length > 1));
    return is_ending ? GS_LOWERCASE : GS_CAPITALIZED;
}

/* Title case is given only to values in one case throughout: any mix may have been meant. */
static void recase(rewrite *r) {
    style_sort sort = r->style->sort;
    if (sort == TITLE && gs_casing_of(r->reading) == GS_CAPITALIZED)
        return;
    bool in_path = false;
    for (uint32_t at = 0; at < r->reading.count; at++) {
        const gs_word *word = &r->reading.words[at];
        /* An address may be put in lower case, but not what follows a URL's host. */
        bool in_address = word->flags & GS_IN_ADDRESS;
        gs_text gap = gs_lexicon_text(r->lexicon, word->gap);
        in_path = in_address && (in_path || (gap.size && memchr("/?", *gap.bytes, 2)));
        if (word->class != GS_LETTERS || word->escape || in_path || (in_address && sort != LOWER))
            continue;
        gs_casing casing = sort == UPPER   ? GS_CAPITALS
                           : sort == LOWER ? GS_LOWERCASE
                                           : title_casing(r, at);
        if (casing == GS_UNCASED)
            continue;
        gs_text text = gs_text_slice(r->old, word->start, word->end);
        if (gs_case_is_a_guess(text, casing, gs_pairing_of(r->old))) {
            r->done = 0;
            return;
        }
        keep_until(r, word->start);
        put_cased(r, text, casing);
        r->done = word->end;
    }
}

/* A dropped word takes with it its brackets, its full stop, the space on one side, and a comma that
 * would be left to end the value. */
static void drop_words(rewrite *r, size_t start, size_t end) {
    end += is_at(r, end, ".");
    if (start > r->done && is_at(r, start - 1, "([") && is_at(r, end, ")]"))
        start--, end++;
    if (start > r->done && is_at(r, start - 1, " ")) {
        start--;
        start -= start > r->done && end == r->old.size && is_at(r, start - 1, ",;");
    } else {
        end += is_at(r, end, " ");
    }
    keep_until(r, start);
    r->done = end;
}

static void swap_words(rewrite *r, const gs_word *first, const gs_word *last, gs_text with) {
    keep_until(r, first->start);
    if (first->casing == GS_CAPITALS && gs_casing_of(r->reading) == GS_CAPITALS)
        put_cased(r, with, GS_CAPITALS);
    else
        gs_put_text(r->style->heap, &r->new, with);
    bool spelt_out = with.size > last->end - first->start;
    bool ends_word = last->end + 1 == r->old.size || is_at(r, last->end + 1, " ,;");
    r->done = last->end + (spelt_out && is_at(r, last->end, ".") && ends_word);
}

/* Whether a word and the one before it are parts of one thing: `41st`, `John's`, `3.5`, `x.st`. */
static bool is_bound(const rewrite *r, uint32_t at) {
    if (!at || at == r->reading.count)
        return false;
    const gs_word *word = &r->reading.words[at];
    bool in_number = word->class == GS_NUMBER && word[-1].class == GS_NUMBER;
    bool set_apart = is_at(r, word->start - 1, in_number ? "(" : ",;(");
    return !gs_follows_space(r->lexicon, word) && (!set_apart || word->flags & GS_IN_ADDRESS);
}

static void reword(rewrite *r) {
    const gs_word *words = r->reading.words;
    for (uint32_t at = 0; at < r->reading.count; at++) {
        if (is_bound(r, at) || words[at].start < r->done)
            continue;
        for (uint32_t e = 0; e < r->style->entries.count; e += 2) {
            uint32_t end = gs_phrase_end(r->lexicon, r->reading, at, entry(r->style, e));
            if (end == GS_NONE || is_bound(r, end))
                continue;
            if (entry(r->style, e + 1).size)
                swap_words(r, &words[at], &words[end - 1], entry(r->style, e + 1));
            else
                drop_words(r, words[at].start, words[end - 1].end);
            break;
        }
    }
}

static void fill_pattern(rewrite *r, gs_text pattern) {
    for (size_t at = 0; at < pattern.size; at++) {
        const char *next = pattern.bytes + at;
        bool names_word = at + 2 < pattern.size && next[0] == '{' && next[2] == '}' &&
                          (uint32_t)(next[1] - '1') < GS_MIN(r->reading.count, 9);
        if (!names_word) {
            GS_PUSH(r->style->heap, r->new, *next);
            continue;
        }
        const gs_word *word = &r->reading.words[next[1] - '1'];
        if (r->style->padded && word->class == GS_NUMBER && word->end - word->start == 1)
            GS_PUSH(r->style->heap, r->new, '0');
        gs_put_text(r->style->heap, &r->new, gs_text_slice(r->old, word->start, word->end));
        at += 2;
    }
    r->done = r->old.size;
}

static void lay_out(rewrite *r) {
    gs_text shape = gs_lexicon_text(r->lexicon, r->reading.shape);
    for (uint32_t e = 0; e < r->style->entries.count && !r->done; e += 2)
        if (gs_text_equal(shape, entry(r->style, e)))
            fill_pattern(r, entry(r->style, e + 1));
}

static void describe(const style *s, gs_buffer *text) {
    static const char *const openings[] = {
        [WORDS] = "change words",
        [LAYOUT] = "change layouts",
        [TITLE] = "capitalize the words of values that are in one case",
        [UPPER] = "write values in capitals",
        [LOWER] = "write values in lower case"};
    gs_put_string(s->heap, text, "House style for the whole column, ");
    gs_put_string(s->heap, text, openings[s->sort]);
    for (uint32_t e = 0; e < GS_MIN(s->entries.count, 2 * MOST_DESCRIBED); e += 2) {
        gs_put_string(s->heap, text, e ? ", " : ": ");
        gs_put_quoted(s->heap, text, entry(s, e));
        gs_put_string(s->heap, text, " to ");
        gs_put_quoted(s->heap, text, entry(s, e + 1));
    }
    if (s->entries.count > 2 * MOST_DESCRIBED)
        gs_put_string(s->heap, text, " and others");
}

static uint32_t restyle(rewrite *r, gs_relations *relations, uint32_t value) {
    r->old = gs_table_text(relations->table, value);
    r->reading = gs_read_value(relations, value);
    r->done = r->new.count = 0;
    if (r->style->sort == WORDS)
        reword(r);
    else if (r->style->sort == LAYOUT)
        lay_out(r);
    else
        recase(r);
    if (!r->done)
        return value;
    keep_until(r, r->old.size);
    return gs_table_intern(relations->table, gs_buffer_text(&r->new));
}

void gs_style_match(gs_relations *relations, gs_text rule, gs_offer *offer) {
    gs_table *table = relations->table;
    style s = {.heap = table->heap};
    read_style(&s, rule);
    rewrite r = {.style = &s, .lexicon = &relations->lexicon};
    for (uint32_t cluster = 0; cluster < table->cluster_count; cluster++) {
        for (uint32_t h = 0; h < table->clusters[cluster].held_count; h++) {
            uint32_t before = gs_table_held(table, cluster)[h].value;
            uint32_t after = restyle(&r, relations, before);
            if (after != before)
                GS_PUSH(s.heap, offer->changes, (gs_change){cluster, before, after, 0});
        }
    }
    GS_EACH(uint32_t, text, s.entries) {
        offer->quotes_value |=
            gs_pool_find(&table->values, gs_pool_text(&s.texts, *text)) < table->original_values;
    }
    gs_put_text(s.heap, &offer->question, rule);
    describe(&s, &offer->description);
    GS_RELEASE(s.heap, r.new);
    release_style(&s);
}

const char *gs_style_check_rule(gs_heap *heap, gs_text rule) {
    style s = {.heap = heap};
    const char *fault = read_style(&s, rule);
    release_style(&s);
    return fault;
}
