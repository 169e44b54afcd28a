#include "tests/typist.h"

#include <stdatomic.h>
#include <string.h>

#include "street/street.h"
#include "tests/harness.h"

/* The kernel's own threads ask too, and have no scratch memory. So answers go round a ring, of
 * which those that are still in use take a small part. */
enum { RING = 1 << 22, MOST_AT_ONCE = RING / 16 };
static int32_t ring[RING + MOST_AT_ONCE];
static atomic_size_t used;

static const void *in_ring(const void *bytes, size_t size) {
    size_t count = size / sizeof *ring + 1;
    REQUIRE(count <= MOST_AT_ONCE);
    int32_t *place = &ring[atomic_fetch_add(&used, count) % RING];
    return size ? memcpy(place, bytes, size) : place;
}

static bool answer(void *host, gs_type_query *query) {
    (void)host;
    gs_street_question question = same_text(query->wanted, text_of("key")) ? GS_STREET_KEY
                                  : same_text(query->wanted, text_of("identity"))
                                      ? GS_STREET_IDENTITY
                                  : same_text(query->wanted, text_of("long")) ? GS_STREET_LONG
                                                                              : GS_STREET_SHORT;
    uint32_t count = query->values.count;
    gs_street_answers given;
    bool answered = gs_ask_streets(&query->values, question, &given) == GS_OK;
    if (answered)
        query->answers = (gs_cells){.count = count,
                                    .offsets = in_ring(given.offsets, (count + 1) * sizeof *ring),
                                    .bytes = in_ring(given.bytes.bytes, given.bytes.size)};
    gs_street_answers_release(&given);
    return answered;
}

const gs_typist street_typist = {.name = {"street", 6}, .form = {"long", 4}, .answer = answer};
