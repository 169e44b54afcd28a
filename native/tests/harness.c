#define _POSIX_C_SOURCE 200809L
#include "tests/harness.h"

#include <inttypes.h>
#include <sanitizer/common_interface_defs.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/allocator.h"

typedef struct block {
    _Alignas(16) struct block *earlier;
} block;

static _Thread_local block *latest;
static uint64_t current_seed;

static void name_seed(void) {
    fprintf(stderr, "To repeat: make test-kernel KERNEL_SEED=%" PRIu64 "\n", current_seed);
}

_Noreturn void fail(const char *file, int line, const char *claim) {
    fprintf(stderr, "%s:%d: not so: %s\n", file, line, claim);
    name_seed();
    _Exit(EXIT_FAILURE);
}

uint32_t roll(dice *luck, size_t limit) {
    uint64_t x = luck->state += 0x9E3779B97F4A7C15u; /* SplitMix64 */
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9u;
    x = (x ^ x >> 27) * 0x94D049BB133111EBu;
    return limit ? (uint32_t)((x ^ x >> 31) % limit) : 0;
}

void *scratch(size_t size) {
    void *memory;
    REQUIRE(posix_memalign(&memory, _Alignof(block), sizeof(block) + size) == 0);
    block *taken = memset(memory, 0, sizeof(block) + size);
    taken->earlier = latest;
    latest = taken;
    return taken + 1;
}

void drop_scratch(void) {
    while (latest) {
        block *dropped = latest;
        latest = dropped->earlier;
        free(dropped);
    }
}

gs_text text_of(const char *string) {
    return (gs_text){string, strlen(string)};
}

gs_text copy_of(gs_text text) {
    return joined(text, text_of(""));
}

gs_text joined(gs_text first, gs_text second) {
    char *bytes = scratch(first.size + second.size);
    if (first.size)
        memcpy(bytes, first.bytes, first.size);
    if (second.size)
        memcpy(bytes + first.size, second.bytes, second.size);
    return (gs_text){bytes, first.size + second.size};
}

bool same_text(gs_text one, gs_text other) {
    return one.size == other.size && (!one.size || !memcmp(one.bytes, other.bytes, one.size));
}

int main(int count, char **arguments) {
    if (count != 3) {
        fprintf(stderr, "usage: %s FIRST_SEED ROUNDS\n", arguments[0]);
        return EXIT_FAILURE;
    }
    uint64_t first = strtoull(arguments[1], NULL, 10), rounds = strtoull(arguments[2], NULL, 10);
    __sanitizer_set_death_callback(name_seed);
    for (uint64_t round = 0; round < rounds; round++) {
        test_round(current_seed = first + round);
        drop_scratch();
        REQUIRE(live_blocks() == 0);
    }
    test_end(rounds);
    return EXIT_SUCCESS;
}
