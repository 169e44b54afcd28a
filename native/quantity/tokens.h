/* A short text as the numbers, words and marks that dates and durations are made of. */
#ifndef GS_QUANTITY_TOKENS_H
#define GS_QUANTITY_TOKENS_H

#include "base/text.h"

enum { GS_MOST_TOKENS = 32, GS_TOKEN_LETTERS = 15, GS_TOKEN_DIGITS = 18 };

/* Exactly one of `digits`, `word` and `mark` is set, or none past the end. */
typedef struct {
    int64_t value;
    uint32_t mark;
    uint8_t digits;
    bool spaced; /* from the token before */
    bool taken;
    char word[GS_TOKEN_LETTERS + 1]; /* in lower case, without accents */
} gs_token;

/* Empty tokens follow the last, so that a reader may look ahead without counting. */
typedef struct {
    gs_token items[GS_MOST_TOKENS + 8];
    uint32_t count;
} gs_tokens;

/* False if the text is too long, or has no digit. */
bool gs_tokenize(gs_text text, gs_tokens *tokens);

static inline bool gs_token_is(const gs_token *token, const char *word) {
    return *token->word == *word && !strcmp(token->word, word);
}

/* The token's digits as they read after a decimal point. */
double gs_token_fraction(const gs_token *token);

#endif
