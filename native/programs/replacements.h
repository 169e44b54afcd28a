/* Replacements, their sets of places (section 7.1) and their structure groups (section 7.2).
 *
 * A replacement and its mirror are one entry, so they are retired together. Side 0 says more, and
 * graph `2 * replacement + side` is the direction that has that side on the left. Entries outlive
 * their places, at weight zero, so nothing here is ever renumbered.
 */
#ifndef GS_PROGRAMS_REPLACEMENTS_H
#define GS_PROGRAMS_REPLACEMENTS_H

#include "base/map.h"
#include "programs/traits.h"
#include "words/placeholder.h"

/* The weight of a place whose rewriting makes two values equal. */
enum { GP_JOIN = 16 };

typedef enum { GP_UNVETTED, GP_ALLOWED, GP_BLOCKED } gp_standing;

/* Two values of a cluster, and where each has its side of a replacement. */
typedef struct {
    uint32_t replacement, cluster;
    uint32_t values[2];
    gs_span spans[2];
    uint32_t previous, next; /* in the replacement set */
    uint32_t sibling;        /* the next place of the same two values, or the next free one */
    uint8_t weight;
    uint8_t standing; /* a blocked place weighs nothing */
    bool whole;
    uint8_t slips; /* two bits for each side: whether gp_spreads_slip is known, and its answer */
} gp_place;

typedef enum { GP_REJECTED = 1, GP_PASSED_OVER = 2 } gp_ban;

typedef struct {
    uint32_t phrases[2];
    uint32_t groups[2];      /* GS_NONE where the direction has no graph */
    uint32_t next_graphs[2]; /* in those groups */
    uint32_t uppers[2];      /* G_up */
    uint32_t weight, first_place;
    uint8_t bans;
    bool related; /* the sides share most of their letters */
} gp_replacement;

/* Enough to tell that a rule does not apply, kept apart so that a scan stays in the cache. */
typedef struct {
    uint32_t structures[2];
    gp_traits traits[2];
} gp_outline;

typedef struct {
    uint64_t key;
    uint32_t first_graph;
    uint32_t total;      /* the weight of its graphs */
    uint32_t upper;      /* no path weighs more */
    uint32_t leader;     /* a graph that has `path` */
    uint32_t path;       /* the last best one, in `paths`; GS_NONE to quote the leader */
    uint32_t commonness; /* of its constants, or 0 if that is not known yet */
    bool verbatim;
} gp_group;

/* What ranking scans: the weight of a group's best path if it is settled, or else a bound. */
typedef struct {
    uint32_t weight;
    gp_traits losses;
    bool settled;
} gp_estimate;

typedef struct {
    gs_heap *heap;
    gs_placeholders *placeholders;
    gp_phrases phrases;
    GS_VEC(gp_replacement) replacements;
    GS_VEC(gp_outline) outlines;
    gs_buffer
        tags; /* by graph: its outline in one byte, for memchr to scan with vector instructions */
    GS_VEC(gp_place) places;
    uint32_t free_place;
    GS_VEC(gp_group) groups;
    GS_VEC(gp_estimate) estimates;
    gs_map by_phrases, by_key;
    gs_pool paths;
} gp_replacements;

static inline char gp_tag(uint64_t structure, gp_traits traits) {
    return (char)gs_hash_mix((uint32_t)structure, gp_losses(traits));
}

static inline const gp_phrase *gp_side(const gp_replacements *all, uint32_t replacement, int side) {
    return gp_phrase_at(&all->phrases, all->replacements.items[replacement].phrases[side]);
}

static inline const gp_phrase *gp_left(const gp_replacements *all, uint32_t graph) {
    return gp_side(all, graph / 2, graph % 2);
}

static inline const gp_phrase *gp_right(const gp_replacements *all, uint32_t graph) {
    return gp_left(all, graph ^ 1);
}

static inline uint32_t gp_weight(const gp_replacement *replacement) {
    return replacement->bans ? 0 : replacement->weight;
}

/* Positive if `a` is side 0 of their replacement. */
int gp_compare_sides(const gp_phrase *a, const gp_phrase *b);

/* Files a place under the replacement of two different phrases, and returns it. The place's sides
 * come in the order of `phrases`. */
uint32_t gp_add_place(gp_replacements *all, const uint32_t phrases[2], gp_place place);
void gp_remove_place(gp_replacements *all, uint32_t place);
void gp_set_standing(gp_replacements *all, uint32_t place, gp_standing standing);
void gp_set_ban(gp_replacements *all, uint32_t replacement, gp_ban ban, bool banned);

/* GS_NONE if these two have never been a replacement. */
uint32_t gp_find_replacement(const gp_replacements *all, gs_text one, gs_text other);

#endif
