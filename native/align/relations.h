/* How values relate: the set of edits between two of them, found once and remembered. */
#ifndef GS_ALIGN_RELATIONS_H
#define GS_ALIGN_RELATIONS_H

#include "align/align.h"
#include "quantity/quantity.h"
#include "words/placeholder.h"
#include "words/usage.h"

/* Values that edits cannot connect have the relation GS_NONE. */
typedef struct {
    uint32_t set;
    bool flipped; /* the set's headings take the two values in the other order */
} gs_relation;

typedef struct {
    uint32_t value; /* the same one, if there is nothing to repair */
    uint32_t edit;  /* or GS_NONE */
} gs_repair;

/* What align/accounts.h has found out about a value. */
typedef struct {
    gs_repair repair;
    gs_quantity *quantity;
    bool read_as_quantity;
} gs_value_facts;

typedef struct {
    gs_table *table;
    const gs_profile *profile; /* the one given, or `fitted` */
    gs_profile fitted;
    bool knows_style; /* whether `fitted` has its counts for that yet */
    gs_lexicon lexicon;
    gs_aligner aligner;
    gs_placeholders placeholders;
    gs_pool edits; /* each a gs_edit */
    gs_pool sets;  /* lists of steps */
    gs_map known;  /* by two values, the first in byte order first: a set, or GS_NONE */
    GS_VEC(gs_value_facts) facts;
    gs_buffer phrase;
} gs_relations;

/* A step is an edit and its heading. */
static inline uint32_t gs_step_edit(uint32_t step) {
    return step >> 2;
}
static inline uint32_t gs_step(uint32_t edit, uint32_t heading) {
    return edit << 2 | heading;
}

static inline gs_heading gs_step_heading(uint32_t step, gs_relation relation) {
    uint32_t heading = step & 3;
    return (gs_heading)(heading == GS_TO_EITHER ? heading : heading ^ relation.flipped);
}

static inline const gs_edit *gs_edit_in(const gs_pool *pool, uint32_t id) {
    return (const void *)gs_pool_text(pool, id).bytes;
}

static inline uint32_t gs_edit_intern(gs_heap *heap, gs_pool *pool, gs_edit edit) {
    return gs_pool_add(heap, pool, (gs_text){(const char *)&edit, sizeof edit});
}

static inline gs_list gs_steps(const gs_relations *relations, uint32_t set) {
    return gs_pool_list(&relations->sets, set);
}

/* None for values that edits cannot connect. */
static inline gs_list gs_steps_of(const gs_relations *relations, gs_relation relation) {
    return relation.set == GS_NONE ? (gs_list){0} : gs_steps(relations, relation.set);
}

static inline const gs_edit *gs_edit_of(const gs_relations *relations, uint32_t step) {
    return gs_edit_in(&relations->edits, gs_step_edit(step));
}

/* Without a profile, they fit one to the table's originals: its words when the first value is read,
 * and the rest as the edits prepare. */
void gs_relations_open(gs_relations *relations, gs_table *table, const gs_profile *profile);

static inline bool gs_fits_own_profile(const gs_relations *relations) {
    return relations->profile == &relations->fitted;
}

/* Makes sure that the profile has its words and values. Reading a value does so too. */
void gs_know_usage(gs_relations *relations);

/* The pointer lasts until the next call. */
gs_value_facts *gs_facts_of(gs_relations *relations, uint32_t value);

gs_reading gs_read_value(gs_relations *relations, uint32_t value);
gs_relation gs_relate(gs_relations *relations, uint32_t first, uint32_t second);

/* Whether the first is a placeholder, and the second a real value. */
bool gs_is_placeholder_for(gs_relations *relations, uint32_t blank, uint32_t value);

/* The set of edits that an aligner found. */
uint32_t gs_intern_edits(gs_relations *relations, const gs_found_edit *found, uint32_t count);
/* `first` comes first in byte order. */
void gs_remember_relation(gs_relations *relations, uint32_t first, uint32_t second, uint32_t set);

#endif
