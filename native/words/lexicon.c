#include "words/lexicon.h"

#include "base/map.h"
#include "words/breaks.h"
#include "words/tuning.h"

typedef struct {
    gs_text text;
    size_t at, next; /* where the character starts and ends */
    uint32_t point;
    gs_class class;
    gs_escape escape;
} cursor;

static bool has(gs_text text, const char *marks) {
    for (size_t i = 0; i < text.size; i++)
        if (text.bytes[i] && strchr(marks, text.bytes[i]))
            return true;
    return false;
}

static bool at_end(const cursor *c) {
    return c->at == c->text.size;
}

/* UTF-8 that was once read as Latin-1 shows a Latin letter or an accent as two characters. */
static void repair_encoding(cursor *c) {
    if (((c->point < 0xC2 || c->point > 0xC5) && c->point != 0xCC) || c->next == c->text.size)
        return;
    size_t end = c->next;
    uint32_t second = gs_decode(c->text, &end);
    if (second < 0x80 || second > 0xBF)
        return;
    c->point = (c->point & 0x1F) << 6 | (second & 0x3F);
    c->next = end;
    c->escape = GS_MISREAD;
}

static void step(cursor *c) {
    c->at = c->next;
    if (at_end(c))
        return;
    c->point = c->text.bytes[c->at] == '&' ? gs_decode_entity(c->text, &c->next) : GS_NONE;
    c->escape = c->point == GS_NONE ? GS_UNESCAPED : GS_ENTITY;
    if (!c->escape)
        c->point = gs_decode(c->text, &c->next);
    if (c->point >= 0x80)
        repair_encoding(c);
    c->class = gs_class_of(c->point);
}

/* Unicode files these under punctuation, but they stand for words. */
static bool says_something(uint32_t point) {
    return point == '#' || point == '%' || point == '&' || point == '@' || point == '*' ||
           point == 0xA7 || point == 0x2030;
}

/* A minus sign or a bare decimal point: before a digit, and not joined to the word before. */
static bool opens_number(const cursor *c, bool after_word) {
    if (after_word || (c->point != '-' && c->point != '.' && c->point != 0x2013))
        return false;
    cursor ahead = *c;
    step(&ahead);
    if (!at_end(&ahead) && c->point != '.' && ahead.point == '.')
        step(&ahead);
    return !at_end(&ahead) && ahead.class == GS_DIGIT;
}

static void pass_gap(cursor *c) {
    for (bool after_word = c->at > 0; !at_end(c); step(c)) {
        if (c->class > GS_PUNCTUATION || says_something(c->point) || opens_number(c, after_word))
            return;
        after_word =
            c->class != GS_SPACE && !(c->point < 0x80 && memchr("([,;:", (int)c->point, 5));
    }
}

static void name_word(gs_lexicon *lexicon, gs_word *word) {
    gs_text plain = gs_buffer_text(&lexicon->scratch);
    word->plain = word->sense = gs_lexicon_intern(lexicon, plain);
    for (size_t at = 0; at < plain.size && word->length < UINT8_MAX; word->length++) {
        uint32_t point = gs_decode(plain, &at);
        if (!word->length)
            word->initial = (uint8_t)point;
    }
    size_t zeros = 0;
    while (word->class == GS_NUMBER && zeros + 1 < plain.size && plain.bytes[zeros] == '0')
        zeros++;
    if (zeros)
        word->sense = gs_lexicon_intern(lexicon, gs_text_slice(plain, zeros, plain.size));
}

/* Unicode keeps each script's digits together, from zero to nine. */
static char ascii_digit(uint32_t point) {
    uint32_t first = point;
    while (gs_class_of(first - 1) == GS_DIGIT)
        first--;
    return (char)('0' + (point - first) % 10);
}

static void read_wide(gs_lexicon *lexicon, const cursor *c, gs_word *word) {
    uint32_t place = lexicon->scratch.count;
    gs_loss loss = {.altered = true};
    if (c->class == GS_DIGIT)
        GS_PUSH(lexicon->heap, lexicon->scratch, ascii_digit(c->point));
    else
        loss = gs_put_plain(lexicon->heap, &lexicon->scratch, c->point);
    word->marks = (uint8_t)GS_MIN(word->marks + loss.marks, UINT8_MAX);
    word->loose_marks += c->class == GS_MARK;
    if (c->point == GS_DOTTED_I || c->point == GS_DOTLESS_I || gs_fold(c->point) == GS_SHARP_S)
        word->one_case |= (uint16_t)(1u << GS_MIN(place, 15));
    else if (loss.altered)
        word->accents =
            (uint16_t)(gs_hash_mix(word->accents, gs_key(place, gs_to_lower(c->point))) | 1);
}

static void read_word(gs_lexicon *lexicon, cursor *c, gs_word *word) {
    word->class = gs_is_letter(c->class) ? GS_LETTERS : c->class == GS_DIGIT ? GS_NUMBER : GS_SIGN;
    uint32_t capitals = 0, smalls = 0;
    gs_class last = c->class;
    lexicon->scratch.count = 0;
    do {
        capitals += c->class == GS_UPPER;
        smalls += c->class == GS_LOWER;
        if (c->class != GS_MARK)
            last = c->class;
        word->escape = (uint8_t)GS_MAX(word->escape, c->escape);
        if (c->point < 0x80) {
            char lower = (char)(c->class == GS_UPPER ? c->point + 32 : c->point);
            GS_PUSH(lexicon->heap, lexicon->scratch, lower);
        } else {
            read_wide(lexicon, c, word);
        }
        step(c);
    } while (!at_end(c) && gs_word_goes_on(last, c->class));
    word->end = (uint32_t)c->at;
    word->casing = capitals > 1 && !smalls ? GS_CAPITALS
                   : capitals              ? GS_CAPITALIZED
                   : smalls                ? GS_LOWERCASE
                                           : GS_UNCASED;
    name_word(lexicon, word);
}

static bool attaches(gs_text gap) {
    return !gap.size || (gap.size == 1 && has(gap, "-'")) ||
           gs_text_equal(gap, GS_TEXT("\xE2\x80\x99"));
}

/* What a word's place says about it, given the word before and the gap between them. */
static uint8_t flags_of_place(const gs_word *word, const gs_word *previous, gs_text gap) {
    uint8_t flags = previous ? previous->flags & (GS_BRACKETED | GS_SUBTITLE) : 0;
    for (size_t i = 0; i < gap.size; i++) {
        if (gap.bytes[i] == '(' || gap.bytes[i] == '[')
            flags |= GS_BRACKETED;
        else if (gap.bytes[i] == ')' || gap.bytes[i] == ']')
            flags &= (uint8_t)~GS_BRACKETED;
    }
    if (!previous || (gap.size == 1 && *gap.bytes == ' '))
        return flags;
    if (attaches(gap)) {
        flags |= GS_ATTACHED;
        if (previous->class == GS_NUMBER && word->class == GS_LETTERS &&
            word->length <= GS_LONGEST_SUFFIX)
            flags |= GS_SUFFIX;
    } else if (word->class == GS_LETTERS && !(flags & GS_BRACKETED) &&
               (has(gap, ":") || gs_text_equal(gap, GS_TEXT(" - ")))) {
        flags |= GS_SUBTITLE;
    }
    return flags;
}

static bool may_be_decimal_point(gs_text gap) {
    size_t end = 0;
    uint32_t point = gap.size ? gs_decode(gap, &end) : 0;
    /* The middle dot, the Arabic separator and the full-width forms. */
    return end == gap.size && (point == '.' || point == ',' || point == 0xB7 || point == 0x66B ||
                               point == 0xFF0C || point == 0xFF0E);
}

/* In `5.3.2020` the points separate; in `5.3` and `1,005.3` they may not. */
static void mark_numbers(const gs_lexicon *lexicon, gs_word *numbers, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        gs_text gap = gs_lexicon_text(lexicon, numbers[i].gap);
        bool repeats = (i > 1 && numbers[i - 1].gap == numbers[i].gap) ||
                       (i + 1 < count && numbers[i + 1].gap == numbers[i].gap);
        if (i && may_be_decimal_point(gap) && !repeats)
            numbers[i].flags |= GS_FRACTION;
        if (count >= 3)
            numbers[i].flags |= GS_IN_SERIES;
    }
}

static void mark_all_numbers(const gs_lexicon *lexicon, gs_word *words, uint32_t count) {
    for (uint32_t start = 0, end; start < count; start = end + 1) {
        for (end = start; end < count && words[end].class == GS_NUMBER;)
            end++;
        mark_numbers(lexicon, words + start, end - start);
        if (start && end > start && words[start - 1].plain == lexicon->ascii_texts['.'])
            words[start].flags |= GS_FRACTION;
    }
}

/* An address is a stretch without spaces that has `://`, or `@` between two words. */
static void mark_addresses(const gs_lexicon *lexicon, gs_text text, gs_word *words,
                           uint32_t count) {
    if (!count || !(memchr(text.bytes, '@', text.size) || memchr(text.bytes, '/', text.size)))
        return;
    for (uint32_t start = 0, end; start < count; start = end) {
        bool is_address = false;
        for (end = start + 1; end < count && !gs_follows_space(lexicon, &words[end]); end++)
            is_address |= (end > start + 1 && text.bytes[words[end - 1].start] == '@') ||
                          gs_text_equal(gs_lexicon_text(lexicon, words[end].gap), GS_TEXT("://"));
        for (uint32_t i = start; is_address && i < end; i++)
            words[i].flags |= GS_IN_ADDRESS;
    }
}

static uint32_t shape_of(gs_lexicon *lexicon, const gs_word *words, uint32_t count) {
    gs_buffer *shape = &lexicon->scratch;
    shape->count = 0;
    for (const gs_word *word = words; word <= words + count; word++) {
        gs_put_text(lexicon->heap, shape, gs_lexicon_text(lexicon, word->gap));
        if (word == words + count)
            break;
        if (word->class == GS_SIGN)
            gs_put_text(lexicon->heap, shape, gs_lexicon_text(lexicon, word->plain));
        else if (word->class == GS_LETTERS)
            GS_PUSH(lexicon->heap, *shape, 'a');
        else
            for (int n = word->length > 2 ? GS_MIN(word->length, GS_LONGEST_SHAPED_NUMBER) : 1;
                 n--;)
                GS_PUSH(lexicon->heap, *shape, '9');
    }
    return gs_lexicon_intern(lexicon, gs_buffer_text(shape));
}

void gs_lexicon_read(gs_lexicon *lexicon, uint32_t value, gs_text text) {
    while (lexicon->readings.count <= value)
        GS_PUSH(lexicon->heap, lexicon->readings, (gs_stored_reading){.first = GS_NONE});
    gs_stored_reading *reading = &lexicon->readings.items[value];
    if (reading->first != GS_NONE)
        return;
    reading->first = lexicon->words.count;
    cursor c = {.text = text};
    step(&c);
    for (bool last = false; !last;) {
        size_t gap_start = c.at;
        pass_gap(&c);
        gs_text gap = gs_text_slice(text, gap_start, c.at);
        gs_word word = {.gap = gs_lexicon_intern(lexicon, gap), .start = (uint32_t)c.at};
        last = at_end(&c);
        if (!last) {
            const gs_word *previous =
                reading->count++ ? &lexicon->words.items[lexicon->words.count - 1] : NULL;
            read_word(lexicon, &c, &word);
            word.flags |= flags_of_place(&word, previous, gap);
            reading->letters += word.class == GS_SIGN ? 0 : word.length;
        }
        GS_PUSH(lexicon->heap, lexicon->words, word);
    }
    gs_word *words = lexicon->words.items + reading->first;
    mark_all_numbers(lexicon, words, reading->count);
    mark_addresses(lexicon, text, words, reading->count);
    reading->shape = shape_of(lexicon, words, reading->count);
}

uint32_t gs_lexicon_intern(gs_lexicon *lexicon, gs_text text) {
    if (!text.size)
        return GS_EMPTY_TEXT;
    if (text.size > 1 || (uint8_t)*text.bytes >= 0x80)
        return gs_pool_add(lexicon->heap, &lexicon->texts, text);
    uint32_t *id = &lexicon->ascii_texts[(uint8_t)*text.bytes];
    return *id ? *id : (*id = gs_pool_add(lexicon->heap, &lexicon->texts, text));
}

void gs_lexicon_open(gs_lexicon *lexicon, gs_heap *heap) {
    *lexicon = (gs_lexicon){.heap = heap};
    gs_pool_add(heap, &lexicon->texts, GS_TEXT(""));
    for (int number = 0; number < 100; number++) {
        const char digits[] = {(char)('0' + number / 10), (char)('0' + number % 10)};
        gs_lexicon_intern(lexicon, gs_text_slice((gs_text){digits, 2}, number < 10, 2));
    }
    gs_lexicon_intern(lexicon, GS_TEXT("."));
}
