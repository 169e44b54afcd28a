/* All that a fit learns. It is integers and text, so that it is the same once saved and loaded. */
#ifndef GS_GOLDEN_PROFILE_H
#define GS_GOLDEN_PROFILE_H

#include "golden/golden.h"
#include "profile/profile.h"
#include "quantity/quantity.h"

enum {
    GS_WHOLE = 1 << 16, /* a share of 1, and the vote of an unknown source */
    GS_MOST_SOURCES = 4096,
    GS_MOST_COPIERS = 128, /* only the busiest sources are compared with one another */
    GS_FEW_VALUES = 12,
    GS_FULL_COPY = 255,
    GS_CLEAR_COPY = 160,
    GS_WAYS_TO_ERR = 2 /* Accu's n. It is small, since sources tend to err alike */
};

enum {
    /* What some value of the column can only be read as. */
    GS_SHOWS_POINT = 1 << 0,
    GS_SHOWS_COMMA = 1 << 1,
    GS_SHOWS_DAY_FIRST = 1 << 2,
    GS_SHOWS_MONTH_FIRST = 1 << 3,
    GS_SHOWS_YEAR_FIRST = 1 << 4,
    /* What most of its values are. */
    GS_OF_WORDS = 1 << 5, /* letters or digits, and not marks alone */
    GS_OF_DIGITS = 1 << 6,
    GS_OF_AMOUNTS = 1 << 7,
    GS_OF_MOMENTS = 1 << 8,
    GS_OF_MIXED_CASE = 1 << 9,
    GS_OF_CATEGORIES = 1 << 10,
    /* How its values differ within clusters. */
    GS_MEASURES = 1 << 11,
    GS_RELATIVE = 1 << 12, /* measures differ by a share of their size */
    GS_DROPS_WORDS = 1 << 13,
    GS_CLIPS_WORDS = 1 << 14,
    GS_NEVER_FILLS = 1 << 15, /* it stays blank, rather than go with another value of its lead */
    GS_COMPARED_EXACTLY = 1 << 16,
    GS_OF_CODES = 1 << 17,
    /* Copiers show that sources which agree can be wrong together. */
    GS_MAJORITY_ERRS = 1 << 18,
    GS_ADDS_WORDS = 1 << 19, /* what a minority adds is far commoner than what it drops */
    GS_ALL_TRAITS = (1 << 20) - 1
};

/* The saved form has the tables in this order, so a new one goes last. */
typedef enum {
    GS_KNOWN_WORDS,
    GS_KNOWN_LETTERS, /* runs of two and three bytes of words */
    GS_KNOWN_SHAPES,
    GS_KNOWN_CATEGORIES,
    GS_KNOWN_PLACEHOLDERS,
    GS_KNOWN_FILLERS,
    GS_KNOWN_CLIPS,      /* a word, a space, and a word that it stands for */
    GS_KNOWN_WIDTHS,     /* at which values are cut off, as one byte */
    GS_KNOWN_CONFUSIONS, /* as confusions.c has them */
    GS_COUNTS_KEPT
} gs_counted;

typedef struct {
    uint32_t traits;
    uint32_t clusters, words; /* how many were counted */
    uint32_t error;           /* the share of records that are outvoted */
    uint32_t lead;            /* the column that it follows, or GS_NONE */
    float nearness;           /* measures this far apart give each other half their votes */
    gs_counts counts[GS_COUNTS_KEPT];
    uint32_t usual_accuracy;
    uint32_t *accuracies; /* by source, or NULL for the usual one */
    uint8_t *copying;     /* for each two copiers, up to GS_FULL_COPY; or NULL */

    /* Not saved. */
    bool discovers;              /* its chain has truth discovery */
    bool counts_rows;            /* its chain counts or lists equal values, as most_frequent does */
    uint32_t *votes;             /* by source, from the accuracies */
    gs_counts seen_placeholders; /* to report, even if one cluster alone has them */
} gs_column_habits;

struct gs_golden {
    gs_heap heap;
    const gs_plan *plan;
    gs_counts sources;
    gs_column_habits *columns;
    GS_VEC(gs_fact) facts;
};

/* Runs `build` on a new profile that knows nothing, and closes it if that fails. */
typedef gs_status gs_golden_builder(gs_golden *golden, void *context);
gs_status gs_golden_build(const gs_plan *plan, gs_golden_builder *build, void *context,
                          gs_golden **golden);

/* Runs `work` with a heap that is closed afterwards. False if memory ran out. */
typedef void gs_scratch_work(gs_heap *scratch, void *context);
bool gs_with_scratch(gs_scratch_work *work, void *context);

/* The first fact of this kind that the plan states of the column, or NULL. */
const gs_fact *gs_stated(const gs_plan *plan, uint32_t column, gs_fact_kind kind);
bool gs_is_stated(const gs_plan *plan, uint32_t column, gs_fact_kind kind, gs_text text);

/* Puts what the plan states of the column in the place of what was guessed or loaded. */
void gs_obey_plan(const gs_golden *golden, gs_heap *heap, uint32_t column);
void gs_set_copying(gs_heap *heap, gs_column_habits *habits, uint32_t a, uint32_t b,
                    uint8_t strength);
/* Whether a guess may make it follow another column: that never comes before a chosen rule. */
bool gs_is_free(const gs_plan *plan, uint32_t column);

static inline uint32_t gs_clusters_with(const gs_counts *table, gs_text text) {
    return table->counts.count ? gs_count_in(table, text).clusters : 0;
}

static inline bool gs_has_few_values(const gs_column_habits *habits) {
    uint32_t count = habits->counts[GS_KNOWN_CATEGORIES].counts.count;
    return count > 1 && count <= GS_FEW_VALUES;
}

/* Sets the trait if it holds, and clears it if not. */
static inline void gs_set_trait(gs_column_habits *habits, uint32_t trait, bool holds) {
    habits->traits = holds ? habits->traits | trait : habits->traits & ~trait;
}

/* An order or a mark is known if the column shows it and not the other. */
gs_notation gs_notation_of(const gs_column_habits *habits);

/* Accu's log odds, kept above zero. */
double gs_weight_of(double accuracy);

#endif
