/* A tie that outlasts its chain goes to the value that says most, and then to the tidiest.
 *
 * The rules other than truth discovery choose as they did in the first release, so this counts
 * letters as that did: each distinct word once, and no remark in brackets.
 */
#include "base/sort.h"
#include "base/unicode.h"
#include "golden/decision.h"

static bool is_alphanumeric(gs_class class) {
    return gs_is_letter(class) || class == GS_DIGIT;
}

static bool has_any(gs_text text, char one, char other) {
    return memchr(text.bytes, one, text.size) || memchr(text.bytes, other, text.size);
}

/* Where a remark ends if one starts here, or else `at`. A remark has no digit. */
static size_t end_of_remark(gs_text text, size_t at) {
    if (text.bytes[at] != '(' && text.bytes[at] != '[')
        return at;
    for (size_t next = at + 1; next < text.size;) {
        uint32_t point = gs_decode(text, &next);
        if (point == ')' || point == ']')
            return next;
        if (point == '(' || point == '[' || gs_class_of(point) == GS_DIGIT)
            break;
    }
    return at;
}

static int ascending(const void *a, const void *b, const void *context) {
    (void)context;
    return GS_COMPARE(*(const uint64_t *)a, *(const uint64_t *)b);
}

/* `1.5` and `12-14` are one word each. */
static bool joins_digits(gs_text text, size_t at) {
    return at && at + 1 < text.size && memchr(".,/:-", text.bytes[at], 5) &&
           (uint8_t)(text.bytes[at - 1] - '0') < 10 && (uint8_t)(text.bytes[at + 1] - '0') < 10;
}

/* A word's entry is its hash, with its length in the low half. */
static int64_t count_letters(gs_chooser *chooser, gs_text text, bool skips_remarks) {
    gs_heap *heap = chooser->cluster.heap;
    bool one_word = !has_any(text, ' ', ',');
    uint64_t hash = 0, length = 0;
    chooser->hashes.count = 0;
    for (size_t at = 0; at <= text.size;) {
        size_t start = at;
        bool at_end = at == text.size;
        if (!at_end && skips_remarks && !one_word)
            at = end_of_remark(text, at);
        uint32_t point = at > start ? ' ' : at_end ? (at++, ' ') : gs_decode(text, &at);
        gs_class class = gs_class_of(point);
        if (is_alphanumeric(class) || point == '_' || class == GS_MARK ||
            (!at_end && (one_word || joins_digits(text, start)))) {
            chooser->scratch.count = 0;
            gs_put_plain(heap, &chooser->scratch, point);
            gs_text plain = gs_buffer_text(&chooser->scratch);
            for (size_t i = 0; i < plain.size;) {
                point = gs_decode(plain, &i);
                hash = gs_hash_mix(hash, point), length += is_alphanumeric(gs_class_of(point));
            }
        } else if (length) {
            GS_PUSH(heap, chooser->hashes, hash << 32 | length);
            hash = length = 0;
        }
    }
    GS_SORT(heap, chooser->hashes, ascending, NULL);
    int64_t letters = 0;
    GS_EACH(uint64_t, word, chooser->hashes) {
        letters += word > chooser->hashes.items && word[-1] == *word ? 0 : (uint32_t)*word;
    }
    return letters || !skips_remarks ? letters : count_letters(chooser, text, false);
}

/* No brackets, then mixed case, then accents kept, then the fewest characters. */
static int64_t tidiness(gs_chooser *chooser, gs_text text) {
    bool capitals = false, smalls = false, accents = false;
    int64_t characters = 0;
    for (size_t at = 0; at < text.size; characters++) {
        uint32_t point = gs_decode(text, &at);
        capitals |= gs_class_of(point) == GS_UPPER, smalls |= gs_class_of(point) == GS_LOWER;
        if (point < 0xC0 || point >= 0x2000 || point == 0xDF)
            continue;
        chooser->scratch.count = 0;
        gs_put_plain(chooser->cluster.heap, &chooser->scratch, point);
        size_t first = 0;
        accents |= !chooser->scratch.count ||
                   gs_decode(gs_buffer_text(&chooser->scratch), &first) != gs_to_lower(point);
    }
    return ((int64_t)(4 * !has_any(text, '(', '[') + 2 * (capitals == smalls) + accents) << 40) -
           characters;
}

void gs_break_tie(gs_chooser *chooser, gs_narrowing *d) {
    for (uint32_t i = 0; i < d->running.count; i++)
        chooser->marks.items[i] = count_letters(chooser, d->rows.items[d->running.items[i]], true);
    gs_keep_best_marked(chooser, d);
    for (uint32_t i = 0; i < d->running.count; i++)
        chooser->marks.items[i] = tidiness(chooser, d->rows.items[d->running.items[i]]);
    gs_keep_best_marked(chooser, d);
    d->running.count = 1; /* the first by code point */
}
