/* Columns that change together, as a postcode does with its street.
 *
 * Take two records of a cluster. A column follows another, its lead, if it differs far more often
 * where the lead differs than where it does not. The lead is the one that says more.
 */
#include "golden/fit.h"
#include "golden/tuning.h"

/* Each cluster counts as one, divided between the pairs that differ and those that do not. */
typedef struct {
    uint64_t clusters, differing;
} rate;

static void add(rate *r, uint64_t pairs, uint64_t equal) {
    if (pairs)
        r->clusters += GS_WHOLE,
            r->differing += (uint64_t)((double)(pairs - equal) / (double)pairs * GS_WHOLE);
}

static void count_pairs(const uint8_t *lead, const uint8_t *follower, uint32_t size, rate *within,
                        rate *across) {
    uint32_t with_first[GS_MOST_COMPARED] = {0}, with_others[GS_MOST_COMPARED] = {0};
    uint64_t first = 0, others = 0, equal_within = 0, equal_across = 0;
    for (uint32_t i = 0; i < size; i++) {
        if (lead[i] == GS_NO_CAMP || follower[i] == GS_NO_CAMP)
            continue;
        if (lead[i])
            others++, with_others[follower[i]]++, equal_across += with_first[follower[i]];
        else
            first++, equal_within += with_first[follower[i]]++,
                equal_across += with_others[follower[i]];
    }
    add(within, first * (first - 1) / 2, equal_within);
    add(across, first * others, equal_across);
}

/* How the follower changes where the lead does. All zeroes if they are not linked. A link that the
 * plan expects holds until enough clusters speak against it. */
static rate link_between(gs_membership sample, const gs_evidence *lead, const gs_evidence *follower,
                         bool expected) {
    rate within = {0}, across = {0};
    for (uint32_t c = 0; c < sample.count; c++)
        if (sample.starts[c + 1] - sample.starts[c] > 1)
            count_pairs(lead->camps + sample.starts[c], follower->camps + sample.starts[c],
                        sample.starts[c + 1] - sample.starts[c], &within, &across);
    if (expected && across.clusters < CLUSTERS_TO_UNLINK * GS_WHOLE)
        return (rate){GS_WHOLE, GS_WHOLE};
    if (across.differing < HABIT_CLUSTERS * GS_WHOLE)
        return (rate){0};
    double together = (double)across.differing / (double)across.clusters;
    double alone =
        ((double)within.differing + GS_WHOLE / 2) / ((double)within.clusters + 2 * GS_WHOLE);
    bool is_often = expected || together >= OFTEN; /* few who move change their country */
    return is_often && together >= TIMES_AS_OFTEN * alone ? across : (rate){0};
}

/* By the letters of its values; names settle a tie, so that no two lead each other. */
static bool says_more(const gs_golden *golden, const gs_evidence *evidence, uint32_t a,
                      uint32_t b) {
    return evidence[a].letters != evidence[b].letters
               ? evidence[a].letters > evidence[b].letters
               : gs_text_compare(golden->plan->names[a], golden->plan->names[b]) < 0;
}

static uint32_t find_leads(const gs_golden *golden, const gs_evidence *evidence, uint32_t *leads) {
    uint32_t count = 0;
    for (uint32_t column = 0; column < golden->plan->column_count; column++) {
        if (!gs_is_free(golden->plan, column) ||
            golden->columns[column].traits & (GS_OF_AMOUNTS | GS_OF_MOMENTS) ||
            evidence[column].letters < (uint64_t)FEWEST_LETTERS * evidence[column].filled)
            continue;
        uint32_t at = count;
        for (; at && says_more(golden, evidence, column, leads[at - 1]); at--)
            leads[at] = leads[at - 1];
        leads[at] = column;
        count = GS_MIN(count + 1, MOST_LEADS);
    }
    return count;
}

static bool is_stated_lead(const gs_plan *plan, uint32_t column) {
    for (uint32_t i = 0; i < plan->fact_count; i++)
        if (plan->facts[i].kind == GS_FACT_FOLLOWS && plan->facts[i].other_column == column)
            return true;
    return false;
}

void gs_link_columns(const gs_fitting *f, gs_membership sample, const gs_evidence *evidence) {
    const gs_golden *golden = f->golden;
    uint32_t leads[MOST_LEADS + 1], count = find_leads(golden, evidence, leads);
    for (uint32_t column = 0; column < golden->plan->column_count; column++) {
        gs_column_habits *habits = &golden->columns[column];
        if (gs_stated(golden->plan, column, GS_FACT_FOLLOWS) ||
            is_stated_lead(golden->plan, column) || !gs_is_free(golden->plan, column) ||
            habits->traits & GS_MEASURES)
            continue;
        const gs_fact *expected = gs_stated(golden->plan, column, GS_FACT_MAY_FOLLOW);
        rate best = {0};
        if (expected && expected->other_column != column &&
            gs_is_free(golden->plan, expected->other_column))
            best = link_between(sample, &evidence[expected->other_column], &evidence[column], true);
        if (best.differing)
            habits->lead = expected->other_column;
        for (uint32_t i = 0, open = !best.differing;
             open && i < count && says_more(golden, evidence, leads[i], column); i++) {
            /* A postcode changes with the city too, but the street explains more of its changes. */
            rate link = link_between(sample, &evidence[leads[i]], &evidence[column], false);
            if (link.differing > best.differing &&
                !gs_stated(golden->plan, leads[i], GS_FACT_MAY_FOLLOW))
                best = link, habits->lead = leads[i];
        }
        gs_set_trait(habits, GS_NEVER_FILLS,
                     (double)best.differing > TOO_OFTEN_TO_FILL * (double)best.clusters);
    }
}
