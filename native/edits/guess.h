/* The chance of a yes before any verdict. */
#ifndef GS_EDITS_GUESS_H
#define GS_EDITS_GUESS_H

#include "edits/questions.h"

enum { GS_WORD_SORTS = 5 };

/* One of GS_WORD_SORTS. It never changes for a question. */
uint8_t gs_sort_of_words(const gs_lexicon *lexicon, const gs_edit *question);

double gs_first_guess(const gs_edit *question, uint8_t words);

#endif
