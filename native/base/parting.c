#include "base/parting.h"

#include <string.h>

bool gs_part_texts(char *bytes, size_t size, uint32_t count, uint32_t *sizes) {
    size_t read = 0, written = 0;
    for (uint32_t i = 0; i < count; i++) {
        const char *gap = memchr(bytes + read, 0, size - read);
        if ((gap != NULL) != (i + 1 < count))
            return false;
        sizes[i] = (uint32_t)(gap ? (size_t)(gap - bytes) - read : size - read);
        memmove(bytes + written, bytes + read, sizes[i]);
        written += sizes[i];
        read += (size_t)sizes[i] + 1;
    }
    return true;
}

void gs_offsets_of(const uint32_t *sizes, uint32_t count, int64_t *offsets) {
    offsets[0] = 0;
    for (uint32_t i = 0; i < count; i++)
        offsets[i + 1] = offsets[i] + sizes[i];
}
