/* Whole reviews, under the address and undefined-behaviour sanitizers. */
#include <stdio.h>

#include "tests/review.h"

static uint32_t approvals, house_styles, undos, restores, by_type;

void test_round(uint64_t seed) {
    bool large = seed % 13 == 0;
    review self = plan_review(seed, large ? 60 : 1 + seed % 23, 1);
    if (large)
        add_extremes(&self.luck, &self.records);
    run_review(&self, large ? 6 : MOST_STEPS);
    REQUIRE(!self.out_of_memory);
    close_review(&self);
    approvals += self.approvals;
    house_styles += self.house_styles;
    by_type += self.by_type;
    undos += self.undos;
    restores += self.restores;
}

void test_end(uint64_t rounds) {
    printf("reviews: %u approvals (%u by a type), %u house styles, %u undos, %u restored "
           "checkpoints\n",
           approvals, by_type, house_styles, undos, restores);
    REQUIRE(rounds < 10 || (approvals && by_type && house_styles && undos && restores));
}
