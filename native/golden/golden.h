/* Golden values: fit a profile to a table's original values once, then choose in any clusters.
 *
 * A choice depends on the plan, the profile and the cluster's own records, and on nothing else: not
 * on other clusters, the order of records, or threads. A profile never changes, so threads share
 * it. It borrows its plan, which must outlive it. Only a profile's bytes are checked: the rest is
 * trusted to be as described here.
 *
 * The default rule, truth discovery, is a weighted vote that needs no labelled examples. Each
 * source has one vote in a cluster, and a record with no source counts as its own source. The
 * weights are learned from the original values of a sample. tuning.h has the numbers.
 *
 * 1. Forms of one value pool their votes, as `21:05` and `9:05 PM` do. A year also supports its
 *    full date, and an initial its full name.
 * 2. A source gains weight by often agreeing with the winner (trust.c). In a column of few values,
 *    what each source mistakes for what is learned too (confusions.c).
 * 3. Sources that make the same mistakes share one vote (copying.c).
 * 4. Close measurements support each other. In a column that is often abbreviated, a short value
 *    supports a fuller one that two sources give (weighing.c).
 * 5. If a column changes with another, as a suite does with its street, its value comes from the
 *    records that have the other's golden value (links.c, following.c). Where such a link was only
 *    guessed, a cluster's one city is kept even if the winning street's record lacks it, unless the
 *    records show different places.
 * 6. Close calls go to the undamaged spelling, the one that fits the column, the long text nearest
 *    to all the others, and the record that is right in its other columns.
 *
 * So one source outvotes two only if the column holds measurements, the two copy each other, or
 * their typical mistakes have been learned. A source that the profile has never seen cannot win
 * alone against one that it knows.
 */
#ifndef GS_GOLDEN_GOLDEN_H
#define GS_GOLDEN_GOLDEN_H

#include "goldsmith.h"

/* cffi: begin */

/* Grows whenever the same records could give other golden values or confidences. */
#define GS_GOLDEN_VERSION 2

/* What a column's type says of its cells. Either part may be all zeroes. */
typedef struct {
    gs_cells keys;             /* equal where cells say the same; null where it cannot tell */
    const uint8_t *impossible; /* a byte for each record */
} gs_typed;

/* In a close call between two sources, a steward believes the first. */
typedef struct {
    uint32_t column;
    gs_text source, rival;
} gs_preference;

/* Whole clusters, with their records in any order. A column with no offsets has only nulls. */
typedef struct {
    uint32_t record_count, cluster_count;
    const uint32_t *clusters;
    const gs_cells *columns; /* those of the plan */
    gs_cells sources;
    const gs_cells *originals; /* the same columns before a review, or NULL */
    const gs_typed *typed;     /* for each of `columns`, or NULL */
    /* For each of `columns`, or NULL: what a steward set in each cluster, with empty text for a
     * blank. Other columns follow it. The caller puts it in place of the column's own winner. */
    const gs_cells *overrides;
    uint32_t preference_count;
    const gs_preference *preferences;  /* the oldest first */
    const uint32_t *preferences_heard; /* by cluster: how many of them, at most. Or NULL */
} gs_clustered;

typedef enum {
    GS_MOST_FREQUENT,
    GS_TRUTH_DISCOVERY,
    GS_SOURCE_PRIORITY,
    GS_MOST_RECENT,
    GS_OLDEST,
    GS_LONGEST,
    GS_SHORTEST,
    GS_LARGEST,
    GS_SMALLEST,
    GS_ALL_DISTINCT
} gs_survivorship;

typedef struct {
    gs_survivorship kind;
    uint32_t column; /* whose dates or numbers it reads */
    bool day_first, month_first;
    uint32_t source_count;
    const gs_text *sources; /* best first */
} gs_survivorship_rule;

/* Several columns are tied. Each column is in one chain at most. */
typedef struct {
    uint32_t column_count, rule_count;
    const uint32_t *columns;
    const gs_survivorship_rule *rules;
} gs_chain;

/* What a fit guesses about a column. A plan may state any of these, and so settle it. */
typedef enum {
    GS_FACT_PLACEHOLDER, /* `text` */
    GS_FACT_REAL,        /* `text` is no placeholder */
    GS_FACT_COPIES,      /* the sources `text` and `other_text` */
    GS_FACT_INDEPENDENT, /* the source `text`, or every source */
    GS_FACT_FOLLOWS,     /* `other_column` */
    GS_FACT_MAY_FOLLOW,  /* the same, unless the records show otherwise */
    GS_FACT_APART,
    GS_FACT_MEASURE, /* `number` is how far apart two are still near, as a share if negative */
    GS_FACT_CODE,
    GS_FACT_SHORTENED,
    GS_FACT_COMPLETE,
    GS_FACT_FILLER, /* the word `text` */
    GS_FACT_EXACT,
    GS_FACT_DECIMAL_COMMA,
    GS_FACT_DECIMAL_POINT
} gs_fact_kind;

typedef struct {
    gs_fact_kind kind;
    uint32_t column, other_column;
    gs_text text, other_text;
    double number;
} gs_fact;

typedef struct {
    uint32_t column_count, chain_count, marker_count, fact_count;
    const gs_text *names; /* of the columns, by which a saved profile knows them */
    const gs_chain *chains;
    const gs_text *blank_markers;
    const gs_fact *facts;
} gs_plan;

typedef struct gs_golden gs_golden;

gs_status gs_golden_fit(const gs_plan *plan, const gs_clustered *records, uint32_t threads,
                        const gs_stop *stop, gs_golden **golden);
/* GS_BAD_INPUT, with a static `cause`, unless the bytes are a profile. */
gs_status gs_golden_load(const gs_plan *plan, gs_text bytes, gs_golden **golden,
                         const char **cause);
void gs_golden_close(gs_golden *golden);

/* Writes as much as fits, and gives the size of the whole. */
gs_status gs_golden_save(const gs_golden *golden, char *bytes, size_t room, size_t *size);

/* What the profile holds. Each lasts as long as it does. Sources come busiest first. */
const gs_fact *gs_golden_facts(const gs_golden *golden, uint32_t *count);
uint32_t gs_golden_source_count(const gs_golden *golden);
gs_text gs_golden_source(const gs_golden *golden, uint32_t source);
/* Any number past the last source gives the accuracy of one that is unknown. */
double gs_golden_accuracy(const gs_golden *golden, uint32_t column, uint32_t source);

/* How a record stands to the golden value: any of these, or none for a blank. */
#define GS_HAS_VALUE 1
#define GS_HAS_GOLDEN 2
#define GS_POOLED 4   /* it has the golden value in another form */
#define GS_SUPPORTS 8 /* it has a damaged or shortened copy of it */
#define GS_IS_PLACEHOLDER 16
#define GS_SHARES_VOTE 32       /* with a source that its own copies */
#define GS_BELONGS_ELSEWHERE 64 /* with another value of the column that this one follows */
#define GS_IS_IMPOSSIBLE 128

/* Where one column's choices go. The last four are NULL in every column, or in none. */
typedef struct {
    uint32_t *winners;  /* by cluster: a record, or UINT32_MAX. With `kept`, a count of records */
    uint32_t *kept;     /* for all_distinct: the clusters' records in turn. Room for every record */
    float *confidences; /* by cluster */
    uint8_t *rules;     /* by cluster: the gs_survivorship that decided */
    uint8_t *standings; /* by record */
    float *strengths;   /* by record: of its value */
} gs_chosen;

/* `versions` are one or more of the same records, with other cells: a text that several have is
 * read once. For each in turn, `chosen` has an entry for each of the plan's columns. Those in no
 * chain are left alone. */
gs_status gs_golden_choose(const gs_golden *golden, const gs_clustered *versions, uint32_t count,
                           uint32_t threads, const gs_chosen *chosen);
/* The same for two versions with the same originals and marks, but where they are sure to agree,
 * both may have no winner. It is quick if they share the memory of most columns. Nothing is
 * explained. */
gs_status gs_golden_compare(const gs_golden *golden, const gs_clustered versions[2],
                            uint32_t threads, const gs_chosen *chosen);

typedef struct {
    uint32_t unreadable, ambiguous;
    gs_text example; /* of the ambiguous */
} gs_unread;

/* The cells that one of the plan's rules cannot read, and numbers that it reads by a guess. */
gs_status gs_golden_unread(const gs_golden *golden, const gs_clustered *records,
                           const gs_survivorship_rule *rule, gs_unread *unread);

/* For each cluster, from 0 to 1, how little its values in these columns have in common. */
gs_status gs_golden_doubts(const gs_golden *golden, const gs_clustered *records,
                           const uint32_t *columns, uint32_t column_count, uint32_t threads,
                           double *doubts);

/* cffi: end */

#endif
