/* The string functions (appendices B and D), each over one word of the left side.
 *
 * Prefix and Suffix have many outputs, but appendix E keeps only the longest. So from a given node
 * every function leads to at most one other.
 */
#ifndef GS_PROGRAMS_FUNCTIONS_H
#define GS_PROGRAMS_FUNCTIONS_H

#include "programs/phrase.h"

/* The path limit of appendix E. A separator takes a step, as a word does. */
enum { GP_LONGEST_PATH = 48 };

/* In their static order (appendix E): of two programs that explain as much, the one that first
 * uses an earlier function wins. */
typedef enum {
    GP_COPY,
    GP_NUMBER, /* the number, padded with zeros to `to` digits and no further */
    GP_SLICE,  /* letters `from` up to `to`; negatives count from the end, and `to` 0 is the end */
    GP_PREFIX,
    GP_SUFFIX,
    GP_CONSTANT
} gp_function;

typedef enum { GP_AS_IS, GP_UPPER, GP_LOWER, GP_TITLE } gp_casing;

typedef struct {
    uint8_t function, word, casing;
    int8_t from, to;
    gs_text constant;
} gp_step;

/* An edge label. Labels compare as the static order does. */
typedef uint64_t gp_label;

gp_label gp_label_of(const gp_step *step);

static inline gp_function gp_function_of(gp_label label) {
    return (gp_function)(label >> 56);
}

/* A label holds only a hash of its constant, so the edge's own text supplies that. */
gp_step gp_step_of(gp_label label, gs_text output);

/* Where the step's output ends if `right` has it at `at`, or else GS_NONE. */
uint32_t gp_step_follow(const gp_step *step, const gp_phrase *left, const gp_phrase *right,
                        uint32_t at);

static inline bool gp_step_is_computable(const gp_step *step) {
    return step->function != GP_PREFIX && step->function != GP_SUFFIX;
}

/* Appends the output of a computable step. False if the word is too short for it. */
bool gp_step_run(gs_heap *heap, const gp_step *step, const gp_phrase *left, gs_buffer *output);

#endif
