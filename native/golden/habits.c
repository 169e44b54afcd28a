/* How a column's values differ within clusters: cut short, padded, missing, or merely near. */
#include "base/sort.h"
#include "golden/arithmetic.h"
#include "golden/fit.h"
#include "golden/tuning.h"

typedef GS_VEC(double) sizes;

typedef struct {
    const gs_fitting *fitting;
    uint32_t cluster, disputes;
    uint32_t dropped, clipped, padded; /* clusters in which a minority does so */
    gs_counter present, added, held;   /* words: anywhere, by a minority, by the commonest value */
    gs_counter clips;
    sizes amounts, gaps, relative_gaps;
    uint64_t seconded; /* amounts that repeat their cluster's commonest */
} tally;

static void note_words(tally *t, gs_counter *counts, const gs_dispute *d, const gs_spelling *s) {
    const gs_word *core = gs_core_of(d->spellings, s);
    for (uint32_t i = 0; i < s->core_count; i++)
        gs_counter_note(t->fitting->scratch, counts, gs_word_text(d->spellings, &core[i]),
                        t->cluster);
}

/* An initial or a number says something, and so does a first word such as `Not` or `West`. */
static void note_added_word(tally *t, const gs_dispute *d, const gs_spelling *s, uint64_t added) {
    const gs_word *word = gs_core_of(d->spellings, s) + __builtin_ctzll(added);
    gs_text text = gs_word_text(d->spellings, word);
    if (added > 1 && !(added & (added - 1)) &&
        ((word->class == GS_LETTERS && word->length > 1) || gs_text_equal(text, GS_TEXT("&"))))
        gs_counter_note(t->fitting->scratch, &t->added, text, t->cluster);
}

static void note_clip(tally *t, const gs_dispute *d, uint32_t shorter, uint32_t fuller,
                      gs_completion how) {
    char room[GS_LONGEST_CLIP];
    if (!how.holds || !how.in_doubt)
        return;
    gs_text pair = gs_clip_text(
        d->spellings, gs_core_of(d->spellings, d->values.items[shorter].spelling) + how.clipped,
        gs_core_of(d->spellings, d->values.items[fuller].spelling) + how.whole, room);
    if (pair.size)
        gs_counter_note(t->fitting->scratch, &t->clips, pair, t->cluster);
}

static void note_lengths(tally *t, gs_dispute *d) {
    const gs_value *values = d->values.items;
    bool dropped = false, clipped = false, padded = false;
    t->disputes++;
    note_words(t, &t->held, d, values->spelling);
    for (uint32_t v = 0; v < gs_compared(d); v++) {
        note_words(t, &t->present, d, values[v].spelling);
        gs_completion cut = gs_kinship_of(d, v, 0)->completion;
        gs_completion grown = gs_kinship_of(d, 0, v)->completion;
        note_clip(t, d, v, 0, cut);
        note_clip(t, d, 0, v, grown);
        if (values[v].voices >= values->voices)
            continue;
        dropped |= cut.holds && cut.added, clipped |= cut.holds && cut.clips;
        padded |= grown.holds && grown.added;
        if (grown.holds && grown.added && !grown.clips)
            note_added_word(t, d, values[v].spelling, grown.added);
    }
    t->dropped += dropped, t->clipped += clipped, t->padded += padded;
}

static void note_amounts(tally *t, const gs_dispute *d) {
    gs_heap *heap = t->fitting->scratch;
    const gs_spelling *commonest = d->values.items->spelling;
    if (commonest->quantity->kind != GS_AMOUNT || !(fabs(commonest->quantity->number.value) < 1e30))
        return;
    GS_PUSH(heap, t->amounts, commonest->quantity->number.value);
    t->seconded += d->values.items->records - 1;
    for (const gs_value *other = d->values.items + 1; other < d->values.items + gs_compared(d);
         other++) {
        double gap = gs_gap_between(0, commonest, other->spelling);
        for (uint32_t i = 0; gap > 0 && i < other->voices; i++) {
            GS_PUSH(heap, t->gaps, gap);
            GS_PUSH(heap, t->relative_gaps,
                    gs_gap_between(GS_RELATIVE, commonest, other->spelling));
        }
    }
}

static double percentile(const sizes *sorted, uint32_t percent) {
    return sorted->items[(uint64_t)(sorted->count - 1) * percent / 100];
}

/* Two thermometers differ a little. Two house numbers differ as much as any two, and two
 * prices are mostly the same. */
static void find_measures(tally *t) {
    const gs_fitting *f = t->fitting;
    gs_column_habits *habits = gs_habits_of(f);
    if (!t->gaps.count)
        return;
    GS_SORT(f->scratch, t->amounts, gs_by_double, NULL);
    double low = percentile(&t->amounts, 10), high = percentile(&t->amounts, 90);
    bool relative = low > 0 && high > WIDE_RANGE * low;
    sizes *gaps = relative ? &t->relative_gaps : &t->gaps;
    GS_SORT(f->scratch, *gaps, gs_by_double, NULL);
    double spread = relative ? 0.5 : (high - low) / 2, gap = percentile(gaps, 50);
    gs_set_trait(habits, GS_RELATIVE, relative);
    gs_set_trait(habits, GS_MEASURES,
                 gap * SPREAD_IN_GAPS <= spread && t->gaps.count >= FEWEST_GAPS &&
                     t->disputes >= HABIT_CLUSTERS &&
                     (uint64_t)t->gaps.count * SECONDED_A_GAP >= t->seconded &&
                     habits->traits & GS_OF_AMOUNTS &&
                     !(habits->traits & (GS_OF_CODES | GS_COMPARED_EXACTLY)));
    habits->nearness = (float)gap;
}

static bool is_habit(const tally *t, uint32_t clusters) {
    return clusters >= HABIT_CLUSTERS && (uint64_t)clusters * HABIT_ONE_IN >= t->disputes;
}

/* Words that a minority adds in cluster after cluster, and a majority seldom has: `Editor`. */
static void find_fillers(const tally *t) {
    const gs_fitting *f = t->fitting;
    gs_counts fillers = {0};
    for (uint32_t id = 0; id < t->added.all.counts.count; id++) {
        gs_text word = gs_pool_text(&t->added.all.texts, id);
        uint64_t added = t->added.all.counts.items[id].clusters,
                 present = gs_clusters_with(&t->present.all, word);
        if (added * FILLER_ONE_IN >= present &&
            gs_clusters_with(&t->held.all, word) * (uint64_t)FILLER_ONE_IN <= present)
            gs_count_at(f->scratch, &fillers, word)->clusters = (uint32_t)added;
    }
    gs_habits_of(f)->counts[GS_KNOWN_FILLERS] =
        gs_commonest(f->kept, &fillers, HABIT_CLUSTERS, MOST_KEPT);
}

void gs_learn_habits(const gs_fitting *f, gs_membership sample) {
    gs_column_habits *habits = gs_habits_of(f);
    gs_cluster_view *cluster = f->cluster;
    tally t = {.fitting = f};
    for (; t.cluster < sample.count; t.cluster++) {
        gs_dispute *d = gs_visit(f, sample, t.cluster);
        if (!d->filled || d->is_void)
            continue;
        gs_pool_forms(cluster, d);
        if (d->values.count > 1) {
            gs_weigh(cluster, d, gs_everyone(cluster));
            note_lengths(&t, d);
        }
        note_amounts(&t, d);
    }
    bool is_padded = t.padded > (uint64_t)PADDED_TIMES * t.dropped;
    gs_set_trait(habits, GS_DROPS_WORDS, is_habit(&t, t.dropped) && !is_padded);
    gs_set_trait(habits, GS_ADDS_WORDS, is_habit(&t, t.padded) && is_padded);
    gs_set_trait(habits, GS_CLIPS_WORDS, is_habit(&t, t.clipped));
    habits->counts[GS_KNOWN_CLIPS] =
        gs_commonest(f->kept, &t.clips.all, HABIT_CLUSTERS, MOST_CLIPS);
    find_measures(&t);
    find_fillers(&t);
}
