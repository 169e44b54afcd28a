#include "base/casing.h"

#include "base/unicode.h"

enum {
    MICRO_SIGN = 0xB5,
    CAPITAL_G_BREVE = 0x11E,
    CAPITAL_S_CEDILLA = 0x15E,
    DOT_ABOVE = 0x307,
    CAPITAL_SIGMA = 0x3A3
};

gs_pairing gs_pairing_of(gs_text value) {
    gs_pairing pairing = GS_LATIN_I;
    uint32_t last = 0;
    for (size_t at = 0; at < value.size;) {
        uint32_t point = gs_decode(value, &at);
        if (point == GS_DOTTED_I || point == GS_DOTLESS_I || (last == 'I' && point == DOT_ABOVE) ||
            gs_to_upper(point) == CAPITAL_G_BREVE)
            return GS_TURKISH_I;
        if (gs_to_upper(point) == CAPITAL_S_CEDILLA)
            pairing = GS_UNKNOWN_I;
        last = point;
    }
    return pairing;
}

static bool is_capital_at(gs_casing casing, size_t at) {
    return casing == GS_CAPITALS || (casing == GS_CAPITALIZED && !at);
}

bool gs_case_is_a_guess(gs_text word, gs_casing casing, gs_pairing pairing) {
    for (size_t at = 0; at < word.size && pairing == GS_UNKNOWN_I; at++)
        if (word.bytes[at] == (is_capital_at(casing, at) ? 'i' : 'I'))
            return true;
    return false;
}

/* Passes the character at `*at` if it is this one. */
static bool take(gs_text text, size_t *at, uint32_t point) {
    size_t next = *at;
    if (next == text.size || gs_decode(text, &next) != point)
        return false;
    *at = next;
    return true;
}

static bool has_letter_from(gs_text word, size_t at) {
    while (at < word.size)
        if (gs_is_letter(gs_class_of(gs_decode(word, &at))))
            return true;
    return false;
}

void gs_put_cased(gs_heap *heap, gs_buffer *buffer, gs_text word, gs_casing casing,
                  gs_pairing pairing) {
    for (size_t at = 0; at < word.size;) {
        size_t start = at;
        bool capital = is_capital_at(casing, at);
        uint32_t point = gs_decode(word, &at);
        if (point == MICRO_SIGN) /* its capital would read as the M of mega */
            gs_put_code_point(heap, buffer, point);
        else if (capital && point == 'i' && pairing == GS_TURKISH_I)
            gs_put_code_point(heap, buffer, GS_DOTTED_I);
        else if (capital)
            gs_put_capital(heap, buffer, point, casing == GS_CAPITALIZED);
        else if (point == 'I' && pairing == GS_TURKISH_I)
            gs_put_code_point(heap, buffer, take(word, &at, DOT_ABOVE) ? 'i' : GS_DOTLESS_I);
        else if (point == CAPITAL_SIGMA && start && !has_letter_from(word, at))
            gs_put_code_point(heap, buffer, GS_FINAL_SIGMA);
        else
            gs_put_code_point(heap, buffer, gs_to_lower(point));
    }
}
