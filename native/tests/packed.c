#include "tests/packed.h"

#include <string.h>

enum { HEADER_WORDS = 3, ROW_WORDS = 5 };

static uint32_t word(gs_text packed, size_t position) {
    REQUIRE(position * 4 + 4 <= packed.size);
    const uint8_t *bytes = (const uint8_t *)packed.bytes + position * 4;
    return bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static size_t row(uint32_t position) {
    return HEADER_WORDS + (size_t)position * ROW_WORDS;
}

uint32_t member_count(gs_text packed) {
    return word(packed, 0);
}

member member_at(gs_text packed, uint32_t position) {
    size_t at = row(position), text = (row(member_count(packed)) + word(packed, 2)) * 4;
    uint32_t start = word(packed, at + 2), middle = word(packed, at + 3);
    uint32_t end = word(packed, at + 4);
    REQUIRE(start <= middle && middle <= end && text + end <= packed.size);
    return (member){word(packed, at),
                    {packed.bytes + text + start, middle - start},
                    {packed.bytes + text + middle, end - middle}};
}

bool member_needs(gs_text packed, uint32_t position, uint32_t verdict) {
    size_t at = row(member_count(packed));
    for (uint32_t earlier = word(packed, row(position) + 1); earlier; earlier--)
        at += 1 + word(packed, at);
    for (uint32_t left = word(packed, at); left; left--)
        if (word(packed, at + left) == verdict)
            return true;
    return false;
}

gs_text all_members(gs_text packed) {
    size_t size = (member_count(packed) + 7) / 8;
    return (gs_text){memset(scratch(size), 0xFF, size), size};
}

bool has_member(gs_text bitmap, uint32_t position) {
    return (uint8_t)bitmap.bytes[position / 8] >> position % 8 & 1;
}

void drop_member(gs_text bitmap, uint32_t position) {
    ((uint8_t *)bitmap.bytes)[position / 8] &= (uint8_t)~(1u << position % 8);
}
