/* Characters as numbers and dates are written with them, whatever the script. */
#ifndef GS_QUANTITY_CHARACTERS_H
#define GS_QUANTITY_CHARACTERS_H

#include "base/unicode.h"

uint32_t gs_narrow_wide(uint32_t point);

/* The character at `*at`, which it passes, or 0 at the end. Digits, spaces, full-width forms,
 * minus signs and separators come as their ASCII counterparts. */
static inline uint32_t gs_next_narrow(gs_text text, size_t *at) {
    if (*at >= text.size)
        return 0;
    uint32_t point = gs_decode(text, at);
    if (point >= 0x80)
        return gs_narrow_wide(point);
    return point >= '\t' && point <= '\r' ? ' ' : point ? point : 0xFFFD;
}

static inline uint32_t gs_peek_narrow(gs_text text, size_t at) {
    return gs_next_narrow(text, &at);
}

/* Passes the character if it is there. */
static inline bool gs_take_narrow(gs_text text, size_t *at, uint32_t wanted) {
    size_t next = *at;
    if (gs_next_narrow(text, &next) != wanted)
        return false;
    *at = next;
    return true;
}

static inline bool gs_is_digit(uint32_t narrow) {
    return narrow - '0' < 10;
}

/* Without the spaces at either end. */
gs_text gs_trimmed(gs_text text);

#endif
