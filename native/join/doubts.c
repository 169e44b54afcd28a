#include "join/doubts.h"

/* A group that repeats this much of a rejected one, and adds little, is the same question. */
static const double SAME_QUESTION = 0.9;

void gs_doubts_add(gs_doubts *doubts, const gs_changes *rejected) {
    GS_PUSH(doubts->heap, doubts->sizes, rejected->count);
    GS_EACH(gs_change, member, *rejected) {
        uint64_t pair = gs_unordered_key(member->before, member->after);
        uint32_t *latest = gs_map_at(doubts->heap, &doubts->latest, pair, GS_NONE);
        *latest = doubts->sizes.count - 1;
    }
}

void gs_doubts_pass_over(gs_doubts *doubts, const gs_changes *members) {
    GS_EACH(gs_change, member, *members) {
        gs_map_at(doubts->heap, &doubts->taken, gs_unordered_key(member->before, member->after), 1);
    }
}

void gs_doubts_end_search(gs_doubts *doubts) {
    gs_map_release(doubts->heap, &doubts->taken);
}

void gs_doubts_forget(gs_doubts *doubts) {
    gs_map_release(doubts->heap, &doubts->latest);
    doubts->sizes.count = 0;
}

void gs_doubts_remove(const gs_doubts *doubts, gs_changes *members) {
    uint32_t kept = 0;
    GS_EACH(gs_change, member, *members) {
        if (gs_map_get(&doubts->latest, gs_unordered_key(member->before, member->after)) == GS_NONE)
            members->items[kept++] = *member;
    }
    members->count = kept;
}

double gs_doubts_factor(const gs_doubts *doubts, const gs_changes *members, bool by_chance) {
    if (!(doubts->sizes.count || doubts->taken.count) || !members->count)
        return 1;
    uint32_t *repeated = GS_NEW(doubts->heap, uint32_t, doubts->sizes.count);
    double doubted = 0;
    GS_EACH(gs_change, member, *members) {
        uint64_t pair = gs_unordered_key(member->before, member->after);
        uint32_t rejection = gs_map_get(&doubts->latest, pair);
        if (gs_map_get(&doubts->taken, pair) != GS_NONE)
            doubted++;
        else if (rejection != GS_NONE)
            repeated[rejection]++;
    }
    for (uint32_t i = 0; i < doubts->sizes.count; i++) {
        double share = repeated[i] ? (double)repeated[i] / doubts->sizes.items[i] : 0;
        double least = by_chance ? 0.8 : 0;
        doubted += repeated[i] * (share >= SAME_QUESTION ? 1 : GS_MAX(least, share));
    }
    gs_free(doubts->heap, repeated);
    double factor = 1 - doubted / members->count;
    return factor <= 1 - SAME_QUESTION ? 0 : factor;
}
