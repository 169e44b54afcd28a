/* All that the strategy keeps, and the steps from there to a question. */
#ifndef GS_PROGRAMS_SEARCH_H
#define GS_PROGRAMS_SEARCH_H

#include "programs/candidates.h"
#include "programs/census.h"
#include "programs/pivot.h"
#include "programs/programs.h"
#include "programs/verdicts.h"

typedef struct {
    double worth;
    uint64_t key;
    uint32_t group;
} gp_contender;

struct gs_programs {
    gs_heap *heap;
    gs_algorithm algorithm;
    gp_candidates candidates;
    gp_verdicts verdicts;
    gp_census census;
    gp_index index; /* of one structure group at a time */
    GS_VEC(gp_contender) contenders;
    double last_worth; /* a guess at the next one, which only saves work */
    bool sampled;
};

/* groups.c: finds a structure group's best path. False if it was stopped. */
bool gp_settle(gs_programs *programs, uint32_t group, const gs_stop *stop);
/* The rule of a settled group. It lasts until the next update. */
gp_rule gp_group_rule(gs_programs *programs, uint32_t group);
/* Sets `rule` to one that explains all of `programs->index.graphs`, if they lose nothing and there
 * is one. */
bool gp_common_rule(gs_programs *programs, const gs_stop *stop, gp_rule *rule);

/* ranking.c: the settled group that is worth most, all of whose places the guard allows. */
gs_status gp_rank(gs_programs *programs, const gs_request *request, gp_contender *best);

/* direction.c: turns the rule, and the graphs that it explains, the way to suggest. */
void gp_orient(gs_programs *programs, gp_rule *rule, gs_ids *graphs, const gs_stop *stop);

/* house_style.c: a rule that points backward becomes its inverse, if it has one. */
const char *gp_spread(gs_programs *programs, gp_rule *rule, gs_changes *changes);
/* Why the rule, as it stands, cannot be run on a value alone, or NULL. */
const char *gp_style_obstacle(const gp_rule *rule);

#endif
