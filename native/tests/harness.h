/* What every test program of the kernel shares. Each is run as `PROGRAM FIRST_SEED ROUNDS`. */
#ifndef GS_TESTS_HARNESS_H
#define GS_TESTS_HARNESS_H

#include "goldsmith.h"

/* A test program defines these two. `test_end` checks that the rounds reached what they should. */
void test_round(uint64_t seed);
void test_end(uint64_t rounds);

_Noreturn void fail(const char *file, int line, const char *claim);
#define REQUIRE(claim) ((claim) ? (void)0 : fail(__FILE__, __LINE__, #claim))
#define LENGTH(array) (sizeof(array) / sizeof *(array))

typedef struct {
    uint64_t state;
} dice;

/* A number below `limit`, or zero if that is zero. */
uint32_t roll(dice *luck, size_t limit);
#define PICK(luck, array) ((array)[roll(luck, LENGTH(array))])

/* Zeroed memory of exactly this size, so that the sanitizer sees a read one byte too far. It lasts
 * until its thread calls `drop_scratch`, as the harness does after each round. */
void *scratch(size_t size);
void drop_scratch(void);

gs_text text_of(const char *string);
gs_text copy_of(gs_text text);
gs_text joined(gs_text first, gs_text second);
bool same_text(gs_text one, gs_text other);

#endif
