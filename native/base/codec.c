#include "base/codec.h"

void gs_write_u32(gs_heap *heap, gs_buffer *buffer, uint32_t integer) {
    GS_RESERVE(heap, *buffer, (size_t)buffer->count + 4);
    for (int shift = 0; shift < 32; shift += 8)
        buffer->items[buffer->count++] = (char)(integer >> shift);
}

void gs_write_u64(gs_heap *heap, gs_buffer *buffer, uint64_t integer) {
    gs_write_u32(heap, buffer, (uint32_t)integer);
    gs_write_u32(heap, buffer, (uint32_t)(integer >> 32));
}

void gs_write_varint(gs_heap *heap, gs_buffer *buffer, uint32_t integer) {
    GS_RESERVE(heap, *buffer, (size_t)buffer->count + 5);
    for (; integer >= 0x80; integer >>= 7)
        buffer->items[buffer->count++] = (char)(integer | 0x80);
    buffer->items[buffer->count++] = (char)integer;
}

void gs_write_text(gs_heap *heap, gs_buffer *buffer, gs_text text) {
    gs_write_varint(heap, buffer, (uint32_t)text.size);
    gs_put_text(heap, buffer, text);
}

gs_text gs_read_bytes(gs_reader *reader, size_t size) {
    reader->failed |= size > reader->rest.size;
    if (reader->failed || !size)
        return GS_TEXT("");
    gs_text bytes = {reader->rest.bytes, size};
    reader->rest = gs_text_slice(reader->rest, size, reader->rest.size);
    return bytes;
}

uint32_t gs_read_u32(gs_reader *reader) {
    gs_text bytes = gs_read_bytes(reader, 4);
    return bytes.size ? gs_load_u32(bytes.bytes) : 0;
}

uint64_t gs_read_u64(gs_reader *reader) {
    gs_text bytes = gs_read_bytes(reader, 8);
    return bytes.size ? gs_load_u64(bytes.bytes) : 0;
}

uint32_t gs_read_varint(gs_reader *reader) {
    uint32_t integer = 0;
    for (int shift = 0; shift < 35 && reader->rest.size && !reader->failed; shift += 7) {
        uint8_t byte = (uint8_t)*reader->rest.bytes++;
        reader->rest.size--;
        integer |= (uint32_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return integer;
    }
    reader->failed = true;
    return 0;
}

gs_text gs_read_text(gs_reader *reader) {
    return gs_read_bytes(reader, gs_read_varint(reader));
}

uint32_t gs_read_below(gs_reader *reader, size_t limit) {
    uint32_t integer = gs_read_varint(reader);
    reader->failed |= integer >= limit;
    return reader->failed ? 0 : integer;
}

uint32_t gs_read_count(gs_reader *reader) {
    return gs_read_below(reader, reader->rest.size);
}
