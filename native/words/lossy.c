#include "words/lossy.h"

#include "quantity/characters.h"
#include "quantity/quantity.h"
#include "words/repairs.h"
#include "words/tuning.h"

enum { REPLACEMENT = 0xFFFD };

static bool is_lost(uint32_t point) {
    return point == '?' || point == REPLACEMENT;
}

/* Where a tag such as `</b>` ends if one starts here, or else `at`. `<ann@example.org>` is none. */
static size_t end_of_tag(gs_text text, size_t at) {
    if (at + 2 >= text.size || text.bytes[at] != '<')
        return at;
    size_t name = at + 1 + (text.bytes[at + 1] == '/'), end = name;
    while (end < text.size && gs_class_of((uint8_t)text.bytes[end]) >= GS_DIGIT)
        end++;
    if (end == name || end == text.size || !memchr(" />", text.bytes[end], 3) ||
        gs_is_digit((uint8_t)text.bytes[name]))
        return at;
    while (end < text.size && text.bytes[end] != '>' && text.bytes[end] != '<')
        end++;
    return end < text.size && text.bytes[end] == '>' ? end + 1 : at;
}

static gs_text before_ellipsis(gs_text text) {
    bool has_one = text.size > 3 && (!memcmp(text.bytes + text.size - 3, "...", 3) ||
                                     !memcmp(text.bytes + text.size - 3, "\xE2\x80\xA6", 3));
    return gs_text_slice(text, 0, has_one ? text.size - 3 : 0);
}

static bool has_exponent(gs_text text) {
    size_t at = text.size;
    while (at && gs_is_digit((uint8_t)text.bytes[at - 1]))
        at--;
    at -= at && text.bytes[at - 1] == '+';
    return at > 3 && at < text.size && (text.bytes[at - 1] | 0x20) == 'e' &&
           (text.bytes[1] == '.' || text.bytes[1] == ',') && gs_is_digit((uint8_t)text.bytes[0]);
}

/* Passes the bytes of one character of UTF-8, if they are shown one by one here, and returns it. */
static uint32_t decode_misread(gs_text text, size_t *at) {
    if ((uint8_t)text.bytes[*at] != 0xC3)
        return GS_NONE;
    char bytes[4];
    size_t size = 0, ends[sizeof bytes], used = 0;
    for (size_t next = *at; size < sizeof bytes && next < text.size; ends[size++] = next) {
        uint32_t byte = gs_byte_shown_as(gs_decode(text, &next));
        bytes[size] = byte == GS_NONE ? ' ' : (char)byte;
    }
    uint32_t point = gs_decode((gs_text){bytes, size}, &used);
    if (used < 2)
        return GS_NONE;
    *at = ends[used - 1];
    return point;
}

/* The character that was meant, past any further spaces or accents that belong to it. */
static uint32_t next_meant(gs_text text, size_t *at) {
    uint32_t point = gs_decode_entity(text, at);
    point = point == GS_NONE ? gs_decode(text, at) : point;
    bool is_space = gs_class_of(point) == GS_SPACE;
    for (size_t next = *at; next < text.size; *at = next) {
        uint32_t after = gs_decode(text, &next);
        if (is_space ? gs_class_of(after) != GS_SPACE : after < 0x300 || after > 0x36F)
            break;
    }
    return is_space ? ' ' : point;
}

bool gs_may_be_garbled(gs_text text) {
    size_t at = 0;
    while (at < text.size && (int8_t)text.bytes[at] >= 0 && text.bytes[at] != '<' &&
           text.bytes[at] != '?')
        at++;
    while (at < text.size)
        if (end_of_tag(text, at) > at || decode_misread(text, &at) != GS_NONE ||
            is_lost(gs_decode(text, &at)))
            return true;
    return has_exponent(text) || before_ellipsis(text).size;
}

/* The copy may have tags, misread characters, and a `?` for a character or for each of its bytes.
 * The two may also differ in case, accents and spacing. */
static bool lost_characters(gs_text copy, gs_text sound) {
    size_t at = 0, in_sound = 0;
    bool is_worse = false;
    while (at < copy.size) {
        size_t after_tag = end_of_tag(copy, at), start = in_sound;
        if (after_tag > at) {
            at = after_tag, is_worse = true;
            if (at < copy.size && in_sound < sound.size && sound.bytes[in_sound] == ' ')
                in_sound += copy.bytes[at] != ' ' && copy.bytes[at] != '<'; /* for a `<br>` */
            continue;
        }
        if (in_sound == sound.size)
            return false;
        uint32_t has = decode_misread(copy, &at), wanted = next_meant(sound, &in_sound);
        is_worse |= has != GS_NONE;
        has = has == GS_NONE ? next_meant(copy, &at) : has;
        if (has == wanted || gs_base_of(has) == gs_base_of(wanted))
            continue;
        /* `Why?` is no copy of `Why!`. */
        if (!is_lost(has) || is_lost(wanted) ||
            (has == '?' && wanted < 0x80 && at == copy.size && !gs_is_letter(gs_class_of(wanted))))
            return false;
        is_worse = true;
        bool next_is_plain = in_sound == sound.size || (int8_t)sound.bytes[in_sound] >= 0;
        for (size_t next = at; next_is_plain && ++start < in_sound && at < copy.size; at = next)
            if (!is_lost(gs_decode(copy, &next)))
                break;
    }
    return is_worse && in_sound == sound.size;
}

static bool rounds_off(gs_text copy, gs_text sound) {
    gs_number brief, full;
    for (size_t at = 0; at < sound.size; at++)
        if (!gs_is_digit((uint8_t)sound.bytes[at]) && !memchr("+ -", sound.bytes[at], 3))
            return false;
    char digits[GS_EXACT_DIGITS];
    size_t count = 0;
    for (size_t at = 0; at < sound.size && count < sizeof digits; at++)
        if (gs_is_digit((uint8_t)sound.bytes[at]))
            digits[count++] = sound.bytes[at];
    gs_decimal_mark mark = copy.bytes[1] == ',' ? GS_DECIMAL_COMMA : GS_DECIMAL_POINT;
    if (count < GS_SHORTEST_ROUNDED || !gs_read_number(copy, mark, &brief) ||
        !gs_read_number((gs_text){digits, count}, mark, &full))
        return false;
    return brief.value - full.value <= brief.step / 2 && full.value - brief.value < brief.step;
}

size_t gs_goes_on_at(gs_text start, gs_text whole) {
    size_t in_whole = 0;
    for (size_t at = 0; at < start.size;)
        if (in_whole == whole.size ||
            gs_fold(gs_decode(start, &at)) != gs_fold(gs_decode(whole, &in_whole)))
            return 0;
    return in_whole < whole.size ? in_whole : 0;
}

bool gs_is_garbled_copy(gs_text copy, gs_text sound) {
    copy = gs_trimmed(copy), sound = gs_trimmed(sound);
    gs_text start = gs_trimmed(before_ellipsis(copy));
    return lost_characters(copy, sound) || (has_exponent(copy) && rounds_off(copy, sound)) ||
           (!before_ellipsis(sound).size && start.size && gs_goes_on_at(start, sound));
}

bool gs_lacks_wide_letters(gs_text word, gs_text whole) {
    size_t at = 0;
    for (size_t i = 0; i < whole.size; i++)
        if ((int8_t)whole.bytes[i] >= 0 &&
            (at == word.size || (word.bytes[at++] | 0x20) != (whole.bytes[i] | 0x20)))
            return false;
    /* At the end, as in `Worksâ`, it is as often what is left of a misread mark. */
    return at == word.size && at < whole.size && at >= GS_SHORT_WORD &&
           (int8_t)whole.bytes[whole.size - 1] >= 0;
}

size_t gs_width_of(gs_text text) {
    size_t width = 0;
    for (size_t at = 0; at < text.size; at++)
        width += (text.bytes[at] & 0xC0) != 0x80;
    return width;
}
