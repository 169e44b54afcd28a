/* One cluster's records, and in each column the values that they dispute.
 *
 * A *form* is a distinct text, and a *value* is the forms that say the same. A *voice* is a source,
 * or a record that has none. Votes are integers, so that no sum depends on the order of records.
 */
#ifndef GS_GOLDEN_DISPUTE_H
#define GS_GOLDEN_DISPUTE_H

#include "golden/cells.h"
#include "golden/relations.h"

/* Only so many of a cluster's values are compared with one another, which keeps the work linear. */
enum { GS_MOST_COMPARED = 48, GS_MOST_SUPPORTED = 16 };

typedef struct {
    gs_spelling *spelling;
    uint64_t key;                    /* a hash of what its type calls it, or 0 */
    uint32_t value, records, member; /* the last is one that has it */
    bool is_impossible;
    int64_t votes;
} gs_form;

typedef struct {
    gs_spelling *spelling; /* of its commonest form */
    uint32_t form;         /* that one */
    uint64_t key;
    uint32_t records, voices;
    bool has_known_source;
    int64_t votes;   /* its own */
    int64_t support; /* with those lent to it */
    int64_t score;   /* with the hints that settle a close call */
} gs_value;

/* A voice that states a value. `share` is the part of its records that do. */
typedef struct {
    uint32_t value, voice, share;
} gs_claim;

typedef struct {
    uint32_t from, to, share; /* of the first value's votes */
} gs_loan;

/* How the first value stands to the second. */
typedef struct {
    gs_completion completion;
    uint8_t slips;
    bool is_partial, known;
} gs_kinship;

typedef struct {
    gs_spellings *spellings;
    /* By member. The text is what it votes for: none if its cell means nothing, and a rival's if
     * it is a copy of that. Then `faults` has its standing, and `holders` that rival. */
    GS_VEC(gs_text) texts;
    GS_VEC(uint8_t) faults;
    gs_ids holders;
    uint32_t filled;        /* how many have a text */
    bool unanimous;         /* they have one text, or none */
    bool is_void;           /* every text is impossible, or may well be a placeholder */
    bool has_forms, pooled; /* how much of the rest has been worked out */
    gs_ids form_of;         /* by member, or GS_NONE */
    GS_VEC(gs_form) forms;
    GS_VEC(gs_value) values; /* those of the most records first */
    GS_VEC(gs_kinship) relations;
    /* As last weighed. */
    GS_VEC(gs_claim) claims; /* by value */
    GS_VEC(gs_loan) loans;
    GS_VEC(bool) shares_vote; /* by member */
    int64_t total;
    bool is_confused; /* the support is by what each source confuses */
    bool judged;      /* everyone's votes were weighed, with hints */
    bool credited;    /* truth discovery has had its say, and changed the scores */
    bool owes_credit; /* which still lack the records' credit, since it could not matter */
} gs_dispute;

typedef struct {
    gs_heap *heap;
    const gs_golden *golden;
    const gs_clustered *records;
    gs_list members;
    gs_dispute *disputes; /* by column */
    gs_ids voice_of;      /* by member; empty until they are needed */
    gs_ids source_of;     /* by voice: a source of the profile, or GS_NONE */
    gs_pool source_names;
    gs_ids known_as, voice_of_name, ids, spoken, everyone;
} gs_cluster_view;

/* It serves one cluster after another, and remembers spellings as long as its heap lasts. */
gs_cluster_view gs_no_cluster(gs_heap *heap, const gs_golden *golden, const gs_clustered *records);
/* A second view, of other records, that shares the first one's spellings. */
gs_cluster_view gs_view_beside(const gs_cluster_view *first);
void gs_enter_cluster(gs_cluster_view *cluster, gs_list members);
void gs_find_voices(gs_cluster_view *cluster);

/* Each needs the one before it, in the same cluster. The first is in sifting.c. */
gs_dispute *gs_gather(gs_cluster_view *cluster, uint32_t column);
void gs_find_forms(gs_cluster_view *cluster, gs_dispute *dispute);
void gs_pool_forms(gs_cluster_view *cluster, gs_dispute *dispute);
/* Counts the votes of these members. */
void gs_weigh(gs_cluster_view *cluster, gs_dispute *dispute, gs_list voters);
/* Adds what the column's words say to the scores of values that are less than a vote apart. */
void gs_add_hints(gs_dispute *dispute);

/* chances.c: the chance that a value is right, as the dispute was last weighed. */
double gs_confidence_in(const gs_dispute *dispute, uint32_t value);
/* confusions.c: sets the support, if the column has few values and its sources are known. */
bool gs_weigh_confusions(const gs_cluster_view *cluster, gs_dispute *dispute);

/* truth.c: positive if the first is the better way to write their value. */
int gs_compare_forms(const gs_spellings *all, const gs_form *a, const gs_form *b);

/* Both values must be among those compared. */
const gs_kinship *gs_kinship_of(gs_dispute *dispute, uint32_t from, uint32_t to);
/* Whether two values are one thing, though perhaps abbreviated or misspelt. */
bool gs_are_akin(gs_dispute *dispute, uint32_t a, uint32_t b);
/* The same, or one says all that the other does. */
bool gs_are_related(gs_dispute *dispute, uint32_t a, uint32_t b);

/* What is left of a voice's vote once it is shared with the copiers among a value's claims. */
uint32_t gs_own_part(const uint8_t *copying, uint32_t source, const uint32_t *beside,
                     uint32_t count);

static inline uint32_t gs_value_of(const gs_dispute *dispute, uint32_t member) {
    uint32_t form = dispute->form_of.items[member];
    return form == GS_NONE ? GS_NONE : dispute->forms.items[form].value;
}

static inline bool gs_is_impossible(const gs_clustered *records, uint32_t column, uint32_t record) {
    return records->typed && records->typed[column].impossible &&
           records->typed[column].impossible[record];
}

static inline gs_list gs_everyone(const gs_cluster_view *cluster) {
    return (gs_list){cluster->everyone.items, cluster->members.count};
}

static inline uint32_t gs_compared(const gs_dispute *dispute) {
    return GS_MIN(dispute->values.count, GS_MOST_COMPARED);
}

/* The value with the highest score, as last weighed. */
uint32_t gs_strongest(const gs_dispute *dispute);

#endif
