/* Little-endian integers and sized text, for packed members and checkpoints. */
#ifndef GS_BASE_CODEC_H
#define GS_BASE_CODEC_H

#include "base/text.h"

static inline uint32_t gs_load_u32(const char *bytes) {
    const uint8_t *b = (const uint8_t *)bytes;
    return b[0] | (uint32_t)b[1] << 8 | (uint32_t)b[2] << 16 | (uint32_t)b[3] << 24;
}

static inline uint64_t gs_load_u64(const char *bytes) {
    return gs_load_u32(bytes) | (uint64_t)gs_load_u32(bytes + 4) << 32;
}

void gs_write_u32(gs_heap *heap, gs_buffer *buffer, uint32_t integer);
void gs_write_u64(gs_heap *heap, gs_buffer *buffer, uint64_t integer);
/* Seven bits a byte, so small numbers are short. */
void gs_write_varint(gs_heap *heap, gs_buffer *buffer, uint32_t integer);
void gs_write_text(gs_heap *heap, gs_buffer *buffer, gs_text text);

/* A read that cannot be met gives zero or empty text and sets `failed`, which stays set. */
typedef struct {
    gs_text rest;
    bool failed;
} gs_reader;

gs_text gs_read_bytes(gs_reader *reader, size_t size);
uint32_t gs_read_u32(gs_reader *reader);
uint64_t gs_read_u64(gs_reader *reader);
uint32_t gs_read_varint(gs_reader *reader);
gs_text gs_read_text(gs_reader *reader);
/* A varint that must be below `limit`. */
uint32_t gs_read_below(gs_reader *reader, size_t limit);
/* A varint that counts items of at least a byte each, so that it is safe to allocate for. */
uint32_t gs_read_count(gs_reader *reader);

#endif
