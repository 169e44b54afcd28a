/* Words that one side runs together and the other keeps apart. */
#include "programs/pairing.h"

static bool contains(gs_text text, gs_text part) {
    for (size_t at = 0; at + part.size <= text.size; at++)
        if (!memcmp(text.bytes + at, part.bytes, part.size))
            return true;
    return false;
}

/* The characters of some words, in any order. Zeros add to the size alone. */
typedef struct {
    uint32_t sum, size;
} stock;

static stock stock_of(const gp_phrase *phrase, gp_word_set words) {
    stock found = {0, 0};
    for (; words; words &= words - 1) {
        const gp_word *word = &phrase->words[__builtin_ctz(words)];
        found.sum += word->sum;
        found.size += word->shape == GP_DIGITS ? word->end - word->start : word->length;
    }
    return found;
}

/* Whether the text has each of these numbers, padded or not: `10` is not in `15`. */
static bool has_numbers(gs_text text, const gp_phrase *phrase, gp_word_set words) {
    for (uint32_t i = 0; i < phrase->word_count; i++) {
        const gp_word *word = &phrase->words[i];
        if (gp_has(words, i) && word->shape == GP_DIGITS &&
            !contains(text, gs_text_slice(phrase->text, word->end - word->length, word->end)))
            return false;
    }
    return true;
}

void gp_pair_resplit(gp_pairing *p) {
    if (!p->free_left || !p->free_right || !(gp_several(p->free_left) || gp_several(p->free_right)))
        return;
    stock left = stock_of(p->left, p->free_left), right = stock_of(p->right, p->free_right);
    if (left.sum != right.sum)
        return;
    if (left.size != right.size) {
        bool splits = __builtin_popcount(p->free_left) < __builtin_popcount(p->free_right);
        if (splits ? !has_numbers(p->left->text, p->right, p->free_right)
                   : !has_numbers(p->right->text, p->left, p->free_left))
            return;
        p->relation.traits |= splits && left.size > right.size ? GP_CUTS_NUMBER : 0;
    }
    p->relation.traits |= GP_RESPLITS;
    p->free_left = p->free_right = 0;
}

/* Neighbours among `free` that make up `whole` when run together, or none. */
static gp_word_set parts_of(const gp_word *whole, const gp_phrase *phrase, gp_word_set free) {
    for (gp_word_set starts = free & free >> 1; starts; starts &= starts - 1) {
        uint32_t i = (uint32_t)__builtin_ctz(starts), sum = 0;
        gp_word_set parts = 0;
        if (phrase->words[i].initial != whole->initial)
            continue;
        int missing = whole->end - whole->start;
        for (; gp_has(free, i) && missing > 0; parts |= 1u << i++) {
            sum += phrase->words[i].sum;
            missing -= phrase->words[i].end - phrase->words[i].start;
        }
        if (!missing && sum == whole->sum && gp_several(parts))
            return parts;
    }
    return 0;
}

static void pair_glued(gp_pairing *p, const gp_phrase *glued, gp_word_set *free_glued,
                       const gp_phrase *apart, gp_word_set *free_apart) {
    for (gp_word_set words = *free_glued; words && gp_several(*free_apart); words &= words - 1) {
        uint32_t word = (uint32_t)__builtin_ctz(words);
        gp_word_set parts = parts_of(&glued->words[word], apart, *free_apart);
        if (parts) {
            *free_glued &= ~(1u << word);
            *free_apart &= ~parts;
            p->relation.traits |= GP_RESPLITS;
        }
    }
}

/* As in `20240105` and `1/5/24`. */
static void pair_pieces(gp_pairing *p, uint32_t i) {
    gs_text number = gp_word_text(p->left, i);
    gp_word_set pieces = 0;
    size_t covered = 0;
    for (uint32_t j = 0; j < p->right->word_count; j++) {
        if (gp_has(p->free_right, j) && contains(number, gp_word_text(p->right, j))) {
            pieces |= 1u << j;
            covered += gp_word_text(p->right, j).size;
        }
    }
    if (gp_several(pieces) && 2 * covered >= number.size && covered < number.size) {
        p->free_left &= ~(1u << i);
        p->free_right &= ~pieces;
        p->relation.traits |= GP_RESPLITS | GP_CUTS_NUMBER;
    }
}

void gp_pair_parts(gp_pairing *p) {
    pair_glued(p, p->right, &p->free_right, p->left, &p->free_left);
    pair_glued(p, p->left, &p->free_left, p->right, &p->free_right);
    for (uint32_t i = 0; i < p->left->word_count; i++)
        if (gp_has(p->free_left, i) && gp_is_long_number(&p->left->words[i]))
            pair_pieces(p, i);
}
