#include "words/slips.h"

#include "base/unicode.h"

enum { LONGEST_STRETCH = 64 };

static bool continues_character(gs_text text, size_t at) {
    return at < text.size && ((uint8_t)text.bytes[at] & 0xC0) == 0x80;
}

static void drop_common_ends(gs_text *a, gs_text *b) {
    size_t front = 0, back = 0, shorter = GS_MIN(a->size, b->size);
    while (front < shorter && a->bytes[front] == b->bytes[front])
        front++;
    while (front && (continues_character(*a, front) || continues_character(*b, front)))
        front--;
    while (front + back < shorter && a->bytes[a->size - 1 - back] == b->bytes[b->size - 1 - back])
        back++;
    while (back && continues_character(*a, a->size - back))
        back--;
    *a = gs_text_slice(*a, front, a->size - back);
    *b = gs_text_slice(*b, front, b->size - back);
}

/* GS_NONE if there are too many. */
static uint32_t decode_all(gs_text text, uint32_t *points) {
    uint32_t count = 0;
    for (size_t at = 0; at < text.size; count++) {
        if (count == LONGEST_STRETCH)
            return GS_NONE;
        points[count] = gs_decode(text, &at);
    }
    return count;
}

/* The optimal string alignment distance, three rows at a time. */
uint32_t gs_count_slips(gs_text first, gs_text second) {
    drop_common_ends(&first, &second);
    uint32_t a[LONGEST_STRETCH], b[LONGEST_STRETCH], rows[3][LONGEST_STRETCH + 1];
    uint32_t height = decode_all(first, a), width = decode_all(second, b);
    if (height == GS_NONE || width == GS_NONE)
        return GS_NONE;
    for (uint32_t j = 0; j <= width; j++)
        rows[0][j] = j;
    for (uint32_t i = 1; i <= height; i++) {
        uint32_t *row = rows[i % 3], *above = rows[(i + 2) % 3], *further = rows[(i + 1) % 3];
        row[0] = i;
        for (uint32_t j = 1; j <= width; j++) {
            row[j] =
                GS_MIN(above[j - 1] + (a[i - 1] != b[j - 1]), GS_MIN(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = GS_MIN(row[j], further[j - 2] + 1);
        }
    }
    return rows[height % 3][width];
}
