#include "programs/replacements.h"

int gp_compare_sides(const gp_phrase *a, const gp_phrase *b) {
    if (a->letters != b->letters)
        return GS_COMPARE(a->letters, b->letters);
    return a->text.size != b->text.size ? GS_COMPARE(a->text.size, b->text.size)
                                        : gs_text_compare(a->text, b->text);
}

static void join_group(gp_replacements *all, uint32_t graph, uint64_t key,
                       const gp_relation *relation) {
    uint32_t id = all->groups.count;
    if (!relation->verbatim)
        id = *gs_map_at(all->heap, &all->by_key, key, id);
    if (id == all->groups.count) {
        GS_PUSH(all->heap, all->groups,
                (gp_group){key, GS_NONE, .path = GS_NONE, .verbatim = relation->verbatim});
        GS_PUSH(all->heap, all->estimates, (gp_estimate){.losses = gp_losses(relation->traits)});
    }
    gp_replacement *replacement = &all->replacements.items[graph / 2];
    replacement->groups[graph % 2] = id;
    replacement->next_graphs[graph % 2] = all->groups.items[id].first_graph;
    all->groups.items[id].first_graph = graph;
}

/* Only then can the side that says less yield words that the other cannot. */
static bool has_long_number(const gp_phrase *phrase) {
    for (uint32_t i = 0; i < phrase->word_count; i++)
        if (gp_is_long_number(&phrase->words[i]))
            return true;
    return false;
}

static void add_replacement(gp_replacements *all, uint32_t richer, uint32_t poorer) {
    const gp_phrase *a = gp_phrase_at(&all->phrases, richer);
    const gp_phrase *b = gp_phrase_at(&all->phrases, poorer);
    uint32_t graph = 2 * all->replacements.count;
    gp_relation forth = gp_relate(a, b);
    gp_relation back = forth.verbatim && !has_long_number(b) ? forth : gp_relate(b, a);
    bool is_void = gs_is_one_placeholder(all->placeholders, a->text, b->text);
    bool related =
        !is_void && (a->too_long || (!forth.verbatim && 5 * forth.unshared <= 2 * a->letters));
    GS_PUSH(all->heap, all->replacements,
            (gp_replacement){
                {richer, poorer}, {GS_NONE, GS_NONE}, .first_place = GS_NONE, .related = related});
    GS_PUSH(all->heap, all->outlines,
            (gp_outline){{(uint32_t)a->structure, (uint32_t)b->structure},
                         {forth.traits, back.traits}});
    GS_PUSH(all->heap, all->tags, gp_tag(a->structure, forth.traits));
    GS_PUSH(all->heap, all->tags, gp_tag(b->structure, back.traits));
    /* In no group it prompts no question, but a rule that explains it still finds it. */
    if (is_void)
        return;
    uint64_t key = gp_group_key(a, b, &forth);
    join_group(all, graph, key, &forth);
    /* A mirror that pins words of its left side groups nothing new, and one that is explained by
     * the same program would only count twice. */
    if (back.verbatim || back.pinned_left)
        return;
    uint64_t mirror_key = gp_group_key(b, a, &back);
    if (mirror_key != key || !forth.own_inverse)
        join_group(all, graph + 1, mirror_key, &back);
}

/* Tells the groups that the replacement used to weigh `before`. A path gains no more than the
 * graph does, so the group's bound rises by that much. */
static void reweigh(gp_replacements *all, gp_replacement *replacement, uint32_t before) {
    uint32_t now = gp_weight(replacement);
    for (int side = 0; side < 2 && replacement->groups[side] != GS_NONE; side++) {
        gp_group *group = &all->groups.items[replacement->groups[side]];
        group->total += now - before;
        if (now > before) {
            group->upper += now - before;
            replacement->uppers[side] = UINT32_MAX;
        }
        group->upper = GS_MIN(group->upper, group->total);
        gp_estimate *estimate = &all->estimates.items[replacement->groups[side]];
        estimate->weight = group->upper;
        estimate->settled = false;
    }
}

void gp_set_standing(gp_replacements *all, uint32_t id, gp_standing standing) {
    gp_place *place = &all->places.items[id];
    gp_replacement *replacement = &all->replacements.items[place->replacement];
    uint32_t before = gp_weight(replacement);
    replacement->weight -= place->standing == GP_BLOCKED ? 0 : place->weight;
    replacement->weight += standing == GP_BLOCKED ? 0 : place->weight;
    place->standing = (uint8_t)standing;
    if (before != gp_weight(replacement) || standing == GP_UNVETTED)
        reweigh(all, replacement, before);
}

void gp_set_ban(gp_replacements *all, uint32_t id, gp_ban ban, bool banned) {
    gp_replacement *replacement = &all->replacements.items[id];
    uint32_t before = gp_weight(replacement);
    replacement->bans = (uint8_t)(banned ? replacement->bans | ban : replacement->bans & ~ban);
    if (before != gp_weight(replacement))
        reweigh(all, replacement, before);
}

uint32_t gp_add_place(gp_replacements *all, const uint32_t phrases[2], gp_place place) {
    int first = gp_compare_sides(gp_phrase_at(&all->phrases, phrases[0]),
                                 gp_phrase_at(&all->phrases, phrases[1])) < 0;
    uint32_t number = *gs_map_at(all->heap, &all->by_phrases,
                                 gs_unordered_key(phrases[0], phrases[1]), all->replacements.count);
    if (number == all->replacements.count)
        add_replacement(all, phrases[first], phrases[!first]);
    uint32_t id = all->free_place;
    if (id == GS_NONE) {
        id = all->places.count;
        GS_RESIZE(all->heap, all->places, id + 1);
    } else {
        all->free_place = all->places.items[id].sibling;
    }
    gp_replacement *replacement = &all->replacements.items[number];
    all->places.items[id] = (gp_place){number,
                                       place.cluster,
                                       {place.values[first], place.values[!first]},
                                       {place.spans[first], place.spans[!first]},
                                       GS_NONE,
                                       replacement->first_place,
                                       place.sibling,
                                       place.weight,
                                       GP_BLOCKED,
                                       place.whole,
                                       0};
    if (replacement->first_place != GS_NONE)
        all->places.items[replacement->first_place].previous = id;
    replacement->first_place = id;
    gp_set_standing(all, id, place.standing);
    return id;
}

void gp_remove_place(gp_replacements *all, uint32_t id) {
    gp_set_standing(all, id, GP_BLOCKED);
    gp_place *place = &all->places.items[id];
    if (place->previous == GS_NONE)
        all->replacements.items[place->replacement].first_place = place->next;
    else
        all->places.items[place->previous].next = place->next;
    if (place->next != GS_NONE)
        all->places.items[place->next].previous = place->previous;
    place->sibling = all->free_place;
    all->free_place = id;
}

uint32_t gp_find_replacement(const gp_replacements *all, gs_text one, gs_text other) {
    uint32_t a = gs_pool_find(&all->phrases.texts, one);
    uint32_t b = gs_pool_find(&all->phrases.texts, other);
    return a == GS_NONE || b == GS_NONE ? GS_NONE
                                        : gs_map_get(&all->by_phrases, gs_unordered_key(a, b));
}
