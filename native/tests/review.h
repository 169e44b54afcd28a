/* A seeded reviewer, who uses every entry point and checks the column against a plain model. */
#ifndef GS_TESTS_REVIEW_H
#define GS_TESTS_REVIEW_H

#include "tests/sample.h"
#include "tests/typist.h"

enum { MOST_STEPS = 100 };

/* What the column has been told. */
typedef struct {
    enum { APPROVAL, REJECTION, EXCLUSION, FREEZE, UNDONE } kind;
    gs_text question;
    gs_choice choice;
    uint32_t member; /* the one that is excluded, or whose cluster is frozen */
} report;

typedef struct {
    dice luck;
    sample records;
    gs_options options;
    const gs_typist *typist; /* NULL if the column has no type */
    gs_column *column;
    gs_column *spare; /* only while a checkpoint moves to it */
    bool out_of_memory;

    report log[2 * MOST_STEPS];
    uint32_t log_size;
    gs_text skipped;

    uint64_t digest; /* of every group offered */
    uint32_t approvals, house_styles, undos, restores, by_type;
} review;

/* The seed picks the strategy and the algorithm: any six in a row cover them all. In one
 * review of five, the column has a type. */
review plan_review(uint64_t seed, uint32_t cluster_count, uint32_t threads);

/* Opens the column and answers questions. Ends early if none is left, or no memory. */
void run_review(review *self, uint32_t steps);
void close_review(review *self);

/* The proposal, moved to scratch memory so that it outlasts the next call. */
gs_proposal kept(gs_proposal proposal);

#endif
