#include "quantity/characters.h"

uint32_t gs_narrow_wide(uint32_t point) {
    if (point >= 0xFF01 && point <= 0xFF5E)
        return point - 0xFF01 + '!';
    switch (point) {
    case 0x2212: /* minus sign */
    case 0x2010: /* hyphens */
    case 0x2011:
    case 0x2013:
        return '-';
    case 0x2044: /* fraction slash */
        return '/';
    case 0x066B: /* the Arabic decimal separator */
        return '.';
    case 0x066C: /* the Arabic thousands separator */
    case 0x2019:
        return '\'';
    case 0x066A:
        return '%';
    }
    gs_class class = gs_class_of(point);
    if (class != GS_DIGIT)
        return class == GS_SPACE ? ' ' : point;
    /* Unicode keeps each script's digits together, from zero to nine. */
    uint32_t zero = point;
    while (gs_class_of(zero - 1) == GS_DIGIT)
        zero--;
    return '0' + (point - zero) % 10;
}

gs_text gs_trimmed(gs_text text) {
    size_t start = 0, end;
    while (gs_take_narrow(text, &start, ' '))
        continue;
    for (size_t at = end = start; at < text.size;)
        if (gs_next_narrow(text, &at) != ' ')
            end = at;
    return gs_text_slice(text, start, end);
}
