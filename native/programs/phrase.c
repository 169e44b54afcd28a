#include "programs/phrase.h"

#include "base/unicode.h"

enum { WORD_TERMS = 0x110000 }; /* above every code point, each of which is a term of its own */

static gs_class class_at(gs_text text, size_t at) {
    return at < text.size ? gs_class_of(gs_decode(text, &at)) : GS_SPACE;
}

size_t gp_next_letter(gs_text text, size_t at) {
    do
        gs_decode(text, &at);
    while (class_at(text, at) == GS_MARK);
    return at;
}

int gp_count_letters(gs_text text) {
    int count = 0;
    for (size_t at = 0; at < text.size; at = gp_next_letter(text, at))
        count++;
    return count;
}

bool gp_next_token(gs_text text, gs_span *token) {
    size_t at = token->end;
    while (at < text.size && class_at(text, at) == GS_SPACE)
        gs_decode(text, &at);
    token->start = (uint32_t)at;
    while (class_at(text, at) != GS_SPACE)
        gs_decode(text, &at);
    token->end = (uint32_t)at;
    return token->end > token->start;
}

/* A term is a word, but ends before a capital that follows a letter without case: `東京Tower`. */
static size_t term_end(gs_text text, gs_span word, gp_shape *shape) {
    gs_class first = class_at(text, word.start);
    *shape = first == GS_DIGIT ? GP_DIGITS : first == GS_UPPER ? GP_CAPITALS : GP_SMALL;
    for (size_t at = word.start, next = at; at < word.end && first != GS_DIGIT; at = next) {
        gs_class class = gs_class_of(gs_decode(text, &next));
        if (class == GS_UPPER && *shape != GP_CAPITALS)
            return at;
        if (class != GS_UPPER && class != GS_MARK && *shape == GP_CAPITALS)
            *shape = GP_CAPITALIZED;
    }
    return word.end;
}

static bool digit_at(gs_text text, size_t at) {
    return at < text.size && text.bytes[at] >= '0' && text.bytes[at] <= '9';
}

/* The zeros of `1.05` are no padding, but those of `1.05.2024` are. */
static bool is_fraction(gs_text text, size_t start, size_t end) {
    if (start < 2 || !digit_at(text, start - 2))
        return false;
    char point = text.bytes[start - 1];
    size_t whole = start - 2;
    while (whole && digit_at(text, whole - 1))
        whole--;
    bool in_series = (whole && text.bytes[whole - 1] == point) ||
                     (digit_at(text, end + 1) && text.bytes[end] == point);
    return (point == '.' || point == ',') && !in_series;
}

static gp_word read_word(gs_text text, size_t start, size_t end, gp_shape shape) {
    gp_word word = {.start = (uint16_t)start, .end = (uint16_t)end, .shape = (uint8_t)shape};
    size_t at = start;
    if (text.bytes[at] == '0' && !is_fraction(text, start, end))
        while (text.bytes[at] == '0' && at + 1 < end)
            at++;
    while (at < end) {
        uint32_t point = gs_decode(text, &at);
        uint32_t hash = (uint32_t)gs_hash_mix(gs_fold(point), 1);
        if (!word.length)
            word.initial = (uint8_t)hash;
        word.length += gs_class_of(point) != GS_MARK;
        word.hash = word.hash * 0x01000193u + hash;
        word.sum += point == '0' ? 0 : hash;
    }
    return word;
}

static void add_term(gp_phrase *phrase, uint32_t term) {
    phrase->structure = gs_hash_mix(phrase->structure, term + 1);
}

/* Each character between words is a term, and so is each run of blanks. */
static void add_gap(gp_phrase *phrase, gs_text gap) {
    bool after_blank = false;
    for (size_t at = 0; at < gap.size;) {
        uint32_t point = gs_decode(gap, &at);
        bool blank = gs_class_of(point) == GS_SPACE;
        if (!blank || !after_blank)
            add_term(phrase, blank ? ' ' : point);
        after_blank = blank;
    }
}

gp_phrase gp_phrase_read(gs_text text, gp_word words[GP_MOST_WORDS]) {
    gp_phrase phrase = {.text = text, .words = words};
    gp_phrase too_long = {text, words, .letters = (uint32_t)text.size, .too_long = true};
    if (text.size > GP_MOST_BYTES)
        return too_long;
    gs_span word = {0, 0};
    for (size_t done = 0; gs_next_word(text, &word); done = word.end) {
        if (phrase.word_count == GP_MOST_WORDS)
            return too_long;
        gp_shape shape;
        word.end = (uint32_t)term_end(text, word, &shape);
        add_gap(&phrase, gs_text_slice(text, done, word.start));
        add_term(&phrase, WORD_TERMS + shape);
        words[phrase.word_count] = read_word(text, word.start, word.end, shape);
        phrase.letters += words[phrase.word_count++].length;
    }
    add_gap(&phrase, gs_text_slice(text, word.end, text.size));
    return phrase;
}

uint32_t gp_phrases_add(gs_heap *heap, gp_phrases *phrases, gs_text text) {
    uint32_t id = gs_pool_add(heap, &phrases->texts, text);
    if (id < phrases->read.count)
        return id;
    if (phrases->spare_count < GP_MOST_WORDS) {
        phrases->spare_count = GS_MIN(4 * GP_MOST_WORDS + id, 1u << 14);
        phrases->spare = gs_resize(heap, NULL, phrases->spare_count, sizeof(gp_word));
    }
    gp_phrase phrase = gp_phrase_read(gs_pool_text(&phrases->texts, id), phrases->spare);
    phrases->spare += phrase.word_count;
    phrases->spare_count -= phrase.word_count;
    GS_PUSH(heap, phrases->read, phrase);
    return id;
}
