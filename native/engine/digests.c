/* Knowing a record or a cluster again by its cells.
 *
 * The hash is SipHash-1-3 and not the kernel's own, which is free to change, and for which a record
 * could be made to collide with one that a steward has overridden.
 */
#include "base/cells.h"
#include "base/codec.h"
#include "engine/engine.h"

typedef struct {
    uint64_t a, b, c, d;
} sip;

static inline uint64_t turned(uint64_t word, int bits) {
    return word << bits | word >> (64 - bits);
}

static inline void stir(sip *s) {
    s->a += s->b;
    s->c += s->d;
    s->b = turned(s->b, 13) ^ s->a;
    s->d = turned(s->d, 16) ^ s->c;
    s->a = turned(s->a, 32) + s->d;
    s->c += s->b;
    s->b = turned(s->b, 17) ^ s->c;
    s->d = turned(s->d, 21) ^ s->a;
    s->c = turned(s->c, 32);
}

static inline void absorb(sip *s, uint64_t word) {
    s->d ^= word;
    stir(s);
    s->a ^= word;
}

/* The size comes first, so that `ab`, `c` is not `a`, `bc`. */
static inline void absorb_cell(sip *s, gs_text cell) {
    absorb(s, cell.size);
    size_t at = 0;
    for (; at + 8 <= cell.size; at += 8)
        absorb(s, gs_load_u64(cell.bytes + at));
    if (at == cell.size)
        return;
    uint64_t rest = 0;
    for (size_t i = cell.size; i > at; i--)
        rest = rest << 8 | (uint8_t)cell.bytes[i - 1];
    absorb(s, rest);
}

void gs_digest_records(const gs_cells *columns, uint32_t column_count, const uint32_t *clusters,
                       uint64_t *sums) {
    for (uint32_t record = 0; column_count && record < columns->count; record++) {
        sip s = {0x736F6D6570736575u, 0x646F72616E646F6Du, 0x6C7967656E657261u,
                 0x7465646279746573u};
        for (uint32_t i = 0; i < column_count; i++)
            absorb_cell(&s, gs_cell_at(&columns[i], record));
        s.c ^= 0xFF;
        for (int i = 0; i < 3; i++)
            stir(&s);
        sums[clusters ? clusters[record] : record] += s.a ^ s.b ^ s.c ^ s.d;
    }
}

uint32_t gs_find_digests(const uint64_t *digests, uint32_t count, const uint64_t *sorted,
                         uint32_t sorted_count, uint32_t *found) {
    uint32_t hits = 0;
    for (uint32_t i = 0; sorted_count && i < count; i++) {
        uint32_t low = 0;
        for (uint32_t left = sorted_count; left > 1; left -= left / 2)
            low += sorted[low + left / 2] <= digests[i] ? left / 2 : 0;
        if (sorted[low] == digests[i])
            found[hits++] = i;
    }
    return hits;
}
