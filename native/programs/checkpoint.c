/* Replacement sets and bounds, cluster by cluster. Ids differ between replicas, so a value is named
 * by its position in its cluster, and a replacement by the first place that has it.
 *
 *     checkpoint = 0 | 1 cluster...
 *     cluster    = count pair...
 *     pair       = position position count place...
 *     place      = flags [weight start end start end] [G_up G_up bound bound]
 */
#include "programs/search.h"

enum { WHOLE = 1, HAS_BOUNDS = 2, STANDING = 4 };

typedef struct {
    uint32_t replacement;
    uint32_t graphs[2], groups[2]; /* each plus one, so that "none" is short */
} bounds;

typedef GS_VEC(bounds) bounds_list;

static void save_bounds(const gp_replacements *all, uint32_t id, gs_buffer *out) {
    const gp_replacement *replacement = &all->replacements.items[id];
    for (int side = 0; side < 2; side++) {
        uint32_t group = replacement->groups[side];
        gs_write_varint(all->heap, out, replacement->uppers[side] + 1);
        gs_write_varint(all->heap, out, group == GS_NONE ? 0 : all->groups.items[group].upper + 1);
    }
}

/* A bound that is still the group's whole weight says nothing. */
static bool has_bounds(const gp_replacements *all, uint32_t id) {
    const uint32_t *groups = all->replacements.items[id].groups;
    for (int side = 0; side < 2 && groups[side] != GS_NONE; side++)
        if (all->groups.items[groups[side]].upper < all->groups.items[groups[side]].total)
            return true;
    return false;
}

static void save_pair(const gp_candidates *c, uint32_t cluster, const gp_pair *pair,
                      gs_buffer *out) {
    const gp_replacements *all = &c->all;
    uint32_t count = 0;
    for (uint32_t id = pair->first_place; id != GS_NONE; id = all->places.items[id].sibling)
        count++;
    gs_write_varint(all->heap, out, gs_table_find_held(c->table, cluster, pair->low));
    gs_write_varint(all->heap, out, gs_table_find_held(c->table, cluster, pair->high));
    gs_write_varint(all->heap, out, count);
    for (uint32_t id = pair->first_place; id != GS_NONE; id = all->places.items[id].sibling) {
        const gp_place *place = &all->places.items[id];
        bool bounded = place->previous == GS_NONE && has_bounds(all, place->replacement);
        gs_write_varint(all->heap, out,
                        place->whole * WHOLE + bounded * HAS_BOUNDS + place->standing * STANDING);
        if (!place->whole) {
            gs_write_varint(all->heap, out, place->weight);
            for (int side = 0; side < 2; side++) {
                gs_span span = place->spans[side == (place->values[0] == pair->low)];
                gs_write_varint(all->heap, out, span.start);
                gs_write_varint(all->heap, out, span.end);
            }
        }
        if (bounded)
            save_bounds(all, place->replacement, out);
    }
}

void gs_programs_save(gs_programs *programs, gs_buffer *checkpoint) {
    gp_candidates *c = &programs->candidates;
    gs_write_varint(programs->heap, checkpoint, c->begun);
    if (!c->begun)
        return;
    gp_candidates_update(c, NULL);
    gp_verdicts_enforce(&programs->verdicts, &c->all);
    for (uint32_t cluster = 0; cluster < c->table->cluster_count; cluster++) {
        gs_write_varint(programs->heap, checkpoint, c->clusters[cluster].pairs.count);
        GS_EACH(const gp_pair, pair, c->clusters[cluster].pairs) {
            save_pair(c, cluster, pair, checkpoint);
        }
    }
}

static uint32_t load_offset(gs_reader *reader, gs_text value) {
    uint32_t offset = gs_read_below(reader, value.size + 1);
    reader->failed |= offset < value.size && ((uint8_t)value.bytes[offset] & 0xC0) == 0x80;
    return offset;
}

/* `place` comes with its cluster and values. */
static void load_place(gp_candidates *c, gs_reader *reader, gp_pair *pair, gp_place place,
                       bounds_list *found) {
    uint32_t flags = gs_read_below(reader, (GP_BLOCKED + 1) * STANDING);
    place.whole = flags & WHOLE;
    place.standing = (uint8_t)(flags / STANDING);
    place.weight = place.whole ? GP_JOIN : (uint8_t)gs_read_below(reader, GP_JOIN + 1);
    gs_text sides[2];
    for (int side = 0; side < 2; side++) {
        gs_text value = gs_table_text(c->table, place.values[side]);
        gs_span *span = &place.spans[side];
        span->start = place.whole ? 0 : load_offset(reader, value);
        span->end = place.whole ? (uint32_t)value.size : load_offset(reader, value);
        reader->failed |= span->start > span->end;
        sides[side] = gs_text_slice(value, GS_MIN(span->start, span->end), span->end);
    }
    reader->failed |= !place.weight || gs_text_equal(sides[0], sides[1]);
    if (reader->failed)
        return;
    gp_pair_add_place(c, pair, place);
    if (flags & HAS_BOUNDS) {
        bounds read = {.replacement = c->all.places.items[pair->first_place].replacement};
        for (int side = 0; side < 2; side++) {
            read.graphs[side] = gs_read_varint(reader);
            read.groups[side] = gs_read_varint(reader);
        }
        GS_PUSH(c->all.heap, *found, read);
    }
}

static void load_cluster(gp_candidates *c, gs_reader *reader, uint32_t cluster,
                         bounds_list *found) {
    gp_pairs *pairs = &c->clusters[cluster].pairs;
    for (uint32_t count = gs_read_varint(reader); count && !reader->failed; count--) {
        gp_place place = {.cluster = cluster};
        for (int side = 0; side < 2; side++) {
            uint32_t position = gs_read_below(reader, c->table->clusters[cluster].held_count);
            place.values[side] =
                reader->failed ? 0 : gs_table_held(c->table, cluster)[position].value;
        }
        gp_pair pair = {GS_MIN(place.values[0], place.values[1]),
                        GS_MAX(place.values[0], place.values[1]), GS_NONE};
        for (uint32_t places = gs_read_below(reader, GP_MOST_GAPS + 2); places && !reader->failed;
             places--)
            load_place(c, reader, &pair, place, found);
        GS_PUSH(c->all.heap, *pairs, pair);
    }
    gp_pairs_sort(c->all.heap, pairs);
    c->clusters[cluster].version = c->table->clusters[cluster].version;
}

static void restore_bounds(gp_replacements *all, const bounds *read) {
    gp_replacement *replacement = &all->replacements.items[read->replacement];
    for (int side = 0; side < 2 && replacement->groups[side] != GS_NONE; side++) {
        gp_group *group = &all->groups.items[replacement->groups[side]];
        replacement->uppers[side] = read->graphs[side] - 1;
        group->upper = GS_MIN(read->groups[side] - 1, group->total);
        all->estimates.items[replacement->groups[side]].weight = group->upper;
    }
}

bool gs_programs_load(gs_programs *programs, gs_reader *checkpoint) {
    gp_candidates *c = &programs->candidates;
    gp_candidates_clear(c);
    if (!gs_read_below(checkpoint, 2))
        return !checkpoint->failed;
    gs_table_refresh(c->table);
    bounds_list found = {0};
    for (uint32_t cluster = 0; cluster < c->table->cluster_count && !checkpoint->failed; cluster++)
        load_cluster(c, checkpoint, cluster, &found);
    if (checkpoint->failed) {
        gp_candidates_clear(c);
    } else {
        c->begun = true;
        gp_verdicts_enforce(&programs->verdicts, &c->all);
        GS_EACH(const bounds, read, found) {
            restore_bounds(&c->all, read);
        }
    }
    GS_RELEASE(programs->heap, found);
    return !checkpoint->failed;
}
