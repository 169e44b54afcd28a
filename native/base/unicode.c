#include "base/unicode.h"

#include <stdlib.h>

typedef struct {
    uint32_t point, value;
} mapping;

typedef struct {
    const char *name;
    uint32_t point;
} entity;

#include "base/unicode_tables.inc"

enum { LONGEST_ENTITY = 10 };

/* The last mapping at or below the code point, or else the first. */
static const mapping *floor_of(const mapping *table, size_t count, uint32_t point) {
    while (count > 1) {
        size_t half = count / 2;
        if (table[half].point <= point)
            table += half;
        count -= half;
    }
    return table;
}

static uint32_t look_up(const mapping *table, size_t count, uint32_t point, uint32_t otherwise) {
    const mapping *found = floor_of(table, count, point);
    return found->point == point ? found->value : otherwise;
}

uint32_t gs_decode_wide(gs_text text, size_t *at) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text.bytes + (*at)++;
    size_t more = (size_t)(*bytes >= 0xC0) + (*bytes >= 0xE0) + (*bytes >= 0xF0);
    if (!more || *bytes >= 0xF8 || text.size - *at < more)
        return 0xFFFD;
    uint32_t point = *bytes & (0x3Fu >> more);
    for (size_t i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0xFFFD;
        point = point << 6 | (bytes[i] & 0x3F);
    }
    if (point < least[more] || !gs_is_scalar(point))
        return 0xFFFD;
    *at += more;
    return point;
}

gs_class gs_class_of_wide(uint32_t point) {
    return (gs_class)floor_of(class_starts, GS_LENGTH(class_starts), point)->value;
}

uint32_t gs_to_upper(uint32_t point) {
    if (point < 0x80)
        return point - 'a' < 26 ? point - 32 : point;
    return look_up(uppers, GS_LENGTH(uppers), point, point);
}

uint32_t gs_to_lower(uint32_t point) {
    if (point < 0x80)
        return point - 'A' < 26 ? point + 32 : point;
    return look_up(lowers, GS_LENGTH(lowers), point, point);
}

bool gs_is_accent(uint32_t point) {
    return point >= FIRST_ACCENT && point <= LAST_ACCENT;
}

void gs_put_plain(gs_heap *heap, gs_buffer *buffer, uint32_t point) {
    uint32_t start = point < 0x80 ? GS_NONE : look_up(plains, GS_LENGTH(plains), point, GS_NONE);
    if (start != GS_NONE) {
        for (const uint32_t *next = plain_points + start; *next; next++)
            gs_put_code_point(heap, buffer, *next);
    } else if (!gs_is_accent(point)) {
        gs_put_code_point(heap, buffer, gs_to_lower(point));
    }
}

static int by_name(const void *name, const void *other) {
    return strcmp(name, ((const entity *)other)->name);
}

static uint32_t numbered_entity(const char *digits) {
    bool hex = *digits == 'x' || *digits == 'X';
    digits += hex;
    if (!*digits || digits[strspn(digits, hex ? "0123456789abcdefABCDEF" : "0123456789")])
        return GS_NONE;
    unsigned long point = strtoul(digits, NULL, hex ? 16 : 10);
    return point && point <= 0x10FFFF && gs_is_scalar((uint32_t)point) ? (uint32_t)point : GS_NONE;
}

/* Reads `name;` or `#number;`. */
static uint32_t entity_body(gs_text text, size_t *at) {
    const char *start = text.bytes + *at;
    const char *end = memchr(start, ';', GS_MIN(text.size - *at, LONGEST_ENTITY));
    if (!end)
        return GS_NONE;
    char name[LONGEST_ENTITY] = {0};
    memcpy(name, start, (size_t)(end - start));
    const entity *named = bsearch(name, entities, GS_LENGTH(entities), sizeof(entity), by_name);
    uint32_t point = named ? named->point : *name == '#' ? numbered_entity(name + 1) : GS_NONE;
    if (point != GS_NONE)
        *at += (size_t)(end - start) + 1;
    return point;
}

uint32_t gs_decode_entity(gs_text text, size_t *at) {
    if (text.bytes[*at] != '&')
        return GS_NONE;
    size_t end = *at + 1;
    uint32_t point = entity_body(text, &end);
    /* Text is often escaped twice: `&amp;eacute;`. */
    for (uint32_t inner; point == '&' && (inner = entity_body(text, &end)) != GS_NONE;)
        point = inner;
    if (point != GS_NONE)
        *at = end;
    return point;
}
