/* Bad input for the fuzz test. All of it is in scratch memory. */
#ifndef GS_TESTS_MUTATION_H
#define GS_TESTS_MUTATION_H

#include "tests/harness.h"

gs_text random_bytes(dice *luck, size_t most);

/* Valid UTF-8, of characters that tend to trip text handling. */
gs_text awkward_text(dice *luck, size_t most_characters);

/* A few small changes, which may take pieces from `donor`. */
gs_text mutated(dice *luck, gs_text text, gs_text donor);

/* A mutated checkpoint with its checksum put right, so that the reader does not stop at that. */
gs_text forged_checkpoint(dice *luck, gs_text checkpoint);

#endif
