#include "quantity/tokens.h"

#include "quantity/characters.h"

enum { LONGEST_TEXT = 160 };

/* The accents of month names are dropped. Any other letter with a case reads as `?`. */
static char plain_letter(uint32_t point) {
    switch (point = gs_to_lower(point)) {
    case 0xE4:
        return 'a';
    case 0xE7:
        return 'c';
    case 0xE9:
        return 'e';
    case 0xFB:
        return 'u';
    }
    return point < 0x80 ? (char)point : '?';
}

static bool has_case(uint32_t point) {
    return gs_class_of(point) == GS_UPPER || gs_class_of(point) == GS_LOWER;
}

/* A change of case starts a word: `pDec`, `PMDec`. */
static void read_word(gs_text text, size_t *at, gs_token *token) {
    bool after_small = false;
    for (uint32_t count = 0;; count++) {
        size_t next = *at;
        uint32_t point = gs_next_narrow(text, &next);
        bool capital = gs_class_of(point) == GS_UPPER;
        if (!has_case(point) ||
            (count && capital &&
             (after_small || gs_class_of(gs_peek_narrow(text, next)) == GS_LOWER)))
            return;
        if (count < GS_TOKEN_LETTERS)
            token->word[count] = plain_letter(point);
        after_small = !capital;
        *at = next;
    }
}

bool gs_tokenize(gs_text text, gs_tokens *tokens) {
    if (text.size > LONGEST_TEXT)
        return false;
    bool has_digit = false, spaced = false;
    tokens->count = 0;
    for (size_t at = 0, next = 0; at < text.size; at = next) {
        uint32_t point = gs_next_narrow(text, &next);
        if (point == ' ') {
            spaced = true;
            continue;
        }
        if (tokens->count == GS_MOST_TOKENS)
            return false;
        gs_token *token = &tokens->items[tokens->count++];
        *token = (gs_token){.spaced = spaced};
        spaced = false;
        if (gs_is_digit(point)) {
            for (next = at; gs_is_digit(gs_peek_narrow(text, next)); has_digit = true) {
                if (++token->digits > GS_TOKEN_DIGITS)
                    return false;
                token->value = 10 * token->value + (gs_next_narrow(text, &next) - '0');
            }
        } else if (has_case(point)) {
            next = at;
            read_word(text, &next, token);
        } else {
            token->mark = point;
        }
    }
    memset(tokens->items + tokens->count, 0,
           (GS_LENGTH(tokens->items) - GS_MOST_TOKENS) * sizeof(gs_token));
    return has_digit;
}

double gs_token_fraction(const gs_token *token) {
    double whole = 1;
    for (int i = 0; i < token->digits; i++)
        whole *= 10;
    return (double)token->value / whole;
}
