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

bool gp_next_token(gs_text text, gp_span *token) {
    size_t at = token->end;
    while (at < text.size && class_at(text, at) == GS_SPACE)
        gs_decode(text, &at);
    token->start = (uint32_t)at;
    while (class_at(text, at) != GS_SPACE)
        gs_decode(text, &at);
    token->end = (uint32_t)at;
    return token->end > token->start;
}

static gp_shape shape_of(gs_class class) {
    return class == GS_DIGIT ? GP_DIGITS : class == GS_UPPER ? GP_CAPITALS : GP_SMALL;
}

/* Where the word that starts at `at` ends. */
static size_t word_end(gs_text text, size_t at, gp_shape *shape) {
    *shape = shape_of(class_at(text, at));
    for (;; gs_decode(text, &at)) {
        gs_class class = class_at(text, at);
        if (class == GS_MARK)
            continue;
        if (class != GS_DIGIT && !gs_is_letter(class))
            return at;
        gp_shape next = shape_of(class);
        if (next == GP_SMALL && (*shape == GP_CAPITALS || *shape == GP_CAPITALIZED))
            *shape = GP_CAPITALIZED;
        else if (next != *shape)
            return at;
    }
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

gp_phrase gp_phrase_read(gs_text text, gp_word words[GP_MOST_WORDS]) {
    gp_phrase phrase = {.text = text, .words = words};
    gp_phrase too_long = {text, words, .letters = (uint32_t)text.size, .too_long = true};
    if (text.size > GP_MOST_BYTES)
        return too_long;
    uint32_t last_term = 0;
    for (size_t at = 0; at < text.size;) {
        size_t start = at;
        uint32_t term = gs_decode(text, &at);
        gs_class class = gs_class_of(term);
        if (class == GS_DIGIT || gs_is_letter(class)) {
            if (phrase.word_count == GP_MOST_WORDS)
                return too_long;
            gp_shape shape;
            at = word_end(text, start, &shape);
            words[phrase.word_count] = read_word(text, start, at, shape);
            phrase.letters += words[phrase.word_count++].length;
            term = WORD_TERMS + shape;
        } else if (class == GS_SPACE) {
            term = ' ';
        }
        if (term != ' ' || last_term != ' ')
            phrase.structure = gs_hash_mix(phrase.structure, term + 1);
        last_term = term;
    }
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
