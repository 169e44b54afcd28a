#include "edits/tally.h"

#include "base/parallel.h"
#include "base/sort.h"

static gs_table *table_of(const gs_tally *tally) {
    return tally->ties.knowledge->relations->table;
}

void gs_tally_open(gs_tally *tally, gs_knowledge *knowledge, const gs_pairs *pairs) {
    *tally = (gs_tally){.ties = {.knowledge = knowledge, .pairs = pairs}};
    gs_table *table = table_of(tally);
    for (uint32_t c = 0; c < table->cluster_count; c++)
        if (table->clusters[c].original_count > 1)
            GS_PUSH(table->heap, tally->clusters, (gs_cluster_tally){.cluster = c});
}

static uint32_t root_of(uint32_t *parents, uint32_t at) {
    while (parents[at] != at)
        at = parents[at] = parents[parents[at]];
    return at;
}

/* How many values these ties would join, if nothing kept any of them apart. */
static uint32_t count_joins(gs_tally *tally, const gs_tie *ties, uint32_t count) {
    uint32_t *parents = tally->parents.items, joins = 0;
    for (const gs_tie *tie = ties; tie < ties + count; tie++) {
        parents[tie->first] = tie->first;
        parents[tie->second] = tie->second;
    }
    for (const gs_tie *tie = ties; tie < ties + count; tie++) {
        uint32_t a = root_of(parents, tie->first), b = root_of(parents, tie->second);
        parents[a] = b;
        joins += a != b;
    }
    return joins;
}

static void set_share(gs_tally *tally, gs_share *share, uint32_t joins) {
    gs_total *total = &tally->totals.items[share->question];
    total->joins += joins - share->joins;
    total->clusters += (uint32_t)(joins > 0) - (share->joins > 0);
    share->joins = joins;
}

static int by_question(const void *a, const void *b, const void *context) {
    (void)context;
    return GS_COMPARE(((const gs_tie *)a)->set, ((const gs_tie *)b)->set);
}

/* Ties that are promising stand under the question GS_NONE. */
static void list_asked(gs_tally *tally, uint32_t cluster) {
    gs_table *table = table_of(tally);
    const gs_held *held = gs_table_held(table, cluster);
    gs_ties_find(&tally->ties, cluster, false);
    tally->asked.count = 0;
    GS_EACH(gs_tie, tie, tally->ties.ties) {
        const gs_set_state *state = gs_set_state_of(tally->ties.knowledge, tie->set);
        if (gs_table_excludes(table, held[tie->first].value, held[tie->second].value))
            continue;
        for (uint32_t i = 0; i < state->ask_count; i++)
            GS_PUSH(table->heap, tally->asked,
                    (gs_tie){tie->first, tie->second, state->asks[i], 0});
        if (state->promising)
            GS_PUSH(table->heap, tally->asked, (gs_tie){tie->first, tie->second, GS_NONE, 0});
    }
    GS_SORT(table->heap, tally->asked, by_question, NULL);
}

static void recount(gs_tally *tally, gs_cluster_tally *own) {
    gs_table *table = table_of(tally);
    GS_EACH(gs_share, share, own->shares) {
        set_share(tally, share, 0);
    }
    tally->promising_joins -= own->promising_joins;
    own->shares.count = own->promising_joins = 0;
    own->consulted.count = own->made_sets.count = 0;
    own->version = table->clusters[own->cluster].version;
    list_asked(tally, own->cluster);
    for (uint32_t i = 0; i < tally->ties.made_ties; i++)
        GS_PUSH(table->heap, own->made_sets, tally->ties.ties.items[i].set);
    GS_RESIZE(table->heap, tally->parents, table->clusters[own->cluster].held_count);
    while (tally->totals.count < gs_pool_count(&tally->ties.knowledge->questions))
        GS_PUSH(table->heap, tally->totals, (gs_total){0});
    const gs_tie *asked = tally->asked.items;
    for (uint32_t start = 0, end; start < tally->asked.count; start = end) {
        for (end = start; end < tally->asked.count && asked[end].set == asked[start].set;)
            end++;
        uint32_t joins = count_joins(tally, asked + start, end - start);
        if (asked[start].set == GS_NONE) {
            tally->promising_joins += own->promising_joins = joins;
        } else {
            GS_PUSH(table->heap, own->shares, (gs_share){asked[start].set, 0});
            set_share(tally, &own->shares.items[own->shares.count - 1], joins);
        }
    }
}

/* Whether an answer has touched anything that the cluster's counts rest on. */
static bool is_touched(const gs_tally *tally, const gs_cluster_tally *own) {
    const gs_knowledge *knowledge = tally->ties.knowledge;
    const gs_pairs *pairs = tally->ties.pairs;
    uint32_t cluster = own->cluster;
    if (table_of(tally)->clusters[cluster].held_count < 2)
        return false;
    GS_EACH(uint32_t, edit, own->consulted) {
        if (knowledge->edits.items[*edit].touched)
            return true;
    }
    GS_EACH(uint32_t, set, own->made_sets) {
        if (knowledge->sets.items[*set].touched)
            return true;
    }
    for (uint32_t at = gs_pairs_start(pairs, cluster); at < pairs->ends.items[cluster]; at++) {
        uint32_t set = pairs->pairs.items[at].set;
        if (knowledge->sets.items[set].touched)
            return true;
    }
    return false;
}

bool gs_tally_update(gs_tally *tally, const gs_stop *stop) {
    tally->has_ties = false;
    if (gs_knowledge_update(tally->ties.knowledge)) {
        GS_EACH(gs_cluster_tally, own, tally->clusters) {
            if (own->version && is_touched(tally, own))
                own->version = 0;
        }
    }
    GS_EACH(gs_cluster_tally, own, tally->clusters) {
        if (own->version == table_of(tally)->clusters[own->cluster].version)
            continue;
        if (gs_stopped(stop))
            return false;
        recount(tally, own);
    }
    return true;
}

void gs_tally_forget(gs_tally *tally) {
    GS_EACH(gs_cluster_tally, own, tally->clusters) {
        own->version = 0;
    }
}

static gs_share *share_in(gs_cluster_tally *own, uint32_t question) {
    GS_EACH(gs_share, share, own->shares) {
        if (share->question >= question)
            return share->question == question && share->joins ? share : NULL;
    }
    return NULL;
}

void gs_tally_propose(gs_tally *tally, uint32_t question, gs_changes *changes) {
    tally->visited.count = tally->consulted.count = 0;
    uint32_t left = question < tally->totals.count ? tally->totals.items[question].clusters : 0;
    for (uint32_t at = 0; left; at++) {
        if (!share_in(&tally->clusters.items[at], question))
            continue;
        left--;
        GS_PUSH(table_of(tally)->heap, tally->visited, at);
        /* A very large cluster has thousands of questions of its own, which are tried in turn. */
        uint32_t cluster = tally->clusters.items[at].cluster;
        if (!tally->has_ties || tally->ties.cluster != cluster)
            gs_ties_find(&tally->ties, cluster, true);
        tally->has_ties = true;
        gs_ties_propose(&tally->ties, question, changes);
    }
}

void gs_tally_consult(gs_tally *tally, uint32_t cluster, uint32_t edit) {
    gs_heap *heap = table_of(tally)->heap;
    while (tally->consulted_at.count <= edit)
        GS_PUSH(heap, tally->consulted_at, GS_NONE);
    uint32_t *at = &tally->consulted_at.items[edit];
    if (*at < tally->consulted.count && tally->consulted.items[*at].edit == edit &&
        tally->consulted.items[*at].cluster == cluster)
        return;
    *at = tally->consulted.count;
    GS_PUSH(heap, tally->consulted, (gs_consultation){cluster, edit});
}

void gs_tally_correct(gs_tally *tally, uint32_t question, const gs_changes *members) {
    uint32_t next = 0, at_consulted = 0;
    GS_EACH(uint32_t, at, tally->visited) {
        gs_cluster_tally *own = &tally->clusters.items[*at];
        bool has_members = next < members->count && members->items[next].cluster == own->cluster;
        uint32_t count = has_members ? gs_changes_run(members, next) : 0;
        gs_share *share = share_in(own, question);
        uint32_t joins =
            GS_MIN(count, share->joins); /* a new value has a member more than it joins */
        for (; at_consulted < tally->consulted.count &&
               tally->consulted.items[at_consulted].cluster == own->cluster;
             at_consulted++)
            if (joins < share->joins)
                GS_PUSH(table_of(tally)->heap, own->consulted,
                        tally->consulted.items[at_consulted].edit);
        set_share(tally, share, joins);
        next += count;
    }
}
