/* Token-aligned candidates (appendix A).
 *
 * Besides equal tokens, as in the longest common subsequence, the alignment pairs tokens of which
 * one abbreviates the other. So `Journal of Botany` and `J Bot` give three small replacements,
 * which other values share, in place of one large one.
 */
#ifndef GS_PROGRAMS_ALIGNMENT_H
#define GS_PROGRAMS_ALIGNMENT_H

#include "programs/phrase.h"

typedef struct {
    gs_span span;
    gs_span plain; /* its letters and digits in lower case, in `gp_tokens.plain` */
    uint32_t hash;
} gp_token;

/* The tokens of several values. */
typedef struct {
    GS_VEC(gp_token) tokens;
    gs_buffer plain;
} gp_tokens;

typedef struct {
    gs_text text;
    uint32_t first, count;
} gp_tokenized;

gp_tokenized gp_tokenize(gs_heap *heap, gp_tokens *tokens, gs_text text);

/* A place where two values differ. An empty span lies at the start of the token that follows, or
 * at the end of the last one. */
typedef struct {
    gs_span spans[2];
} gp_gap;

enum { GP_MOST_GAPS = 16 };

/* Returns how many gaps there are, or 0 if the values seem unrelated. With `in_one_piece`, all that
 * differs is one gap, as it must be where words have moved. */
uint32_t gp_align(const gp_tokens *tokens, const gp_tokenized values[2], bool in_one_piece,
                  gp_gap gaps[GP_MOST_GAPS]);

#endif
