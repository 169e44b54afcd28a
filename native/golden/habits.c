/* How a column's values differ within clusters: cut short, padded, missing, or merely near. */
#include "base/sort.h"
#include "golden/arithmetic.h"
#include "golden/fit.h"

enum {
    MOST_KEPT = 100,   /* placeholders or fillers */
    HABIT_ONE_IN = 20, /* of the disputes */
    FILLER_ONE_IN = 5,
    COMMON_WORD_TIMES = 4,
    MOST_CLIPS = 2000,
    FEWEST_GAPS = 8,
    SECONDED_A_GAP = 2,
    SPREAD_IN_GAPS = 3, /* a measure's values are this much further apart across clusters */
    WIDE_RANGE = 10     /* times: over such a range, errors grow with the size */
};

typedef GS_VEC(double) sizes;

typedef struct {
    const gs_fitting *fitting;
    uint32_t cluster, disputes;
    uint32_t dropped, clipped, padded; /* clusters in which a minority does so */
    gs_text_counts present, added,
        held; /* words: anywhere, by a minority, by the commonest value */
    gs_text_counts clips, placeholders, odd, odd_beside_real;
    sizes amounts, gaps, relative_gaps;
    uint64_t seconded; /* amounts that repeat their cluster's commonest */
} tally;

static void note_words(tally *t, gs_text_counts *counts, const gs_dispute *d,
                       const gs_spelling *s) {
    const gs_word *core = gs_core_of(d->spellings, s);
    for (uint32_t i = 0; i < s->core_count; i++)
        gs_count_in(t->fitting->scratch, counts, gs_word_text(d->spellings, &core[i]), t->cluster);
}

/* An initial or a number says something, and so does a first word such as `Not` or `West`. */
static void note_added_word(tally *t, const gs_dispute *d, const gs_spelling *s, uint64_t added) {
    const gs_word *word = gs_core_of(d->spellings, s) + __builtin_ctzll(added);
    gs_text text = gs_word_text(d->spellings, word);
    if (added > 1 && !(added & (added - 1)) &&
        ((word->class == GS_LETTERS && word->length > 1) || gs_text_equal(text, GS_TEXT("&"))))
        gs_count_in(t->fitting->scratch, &t->added, text, t->cluster);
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
        gs_count_in(t->fitting->scratch, &t->clips, pair, t->cluster);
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

static void note_placeholders(tally *t, const gs_dispute *d) {
    gs_heap *heap = t->fitting->scratch;
    bool has_real = false;
    GS_EACH(gs_value, value, d->values) {
        has_real |=
            !value->is_placeholder && !gs_is_out_of_place(d->spellings->habits, value->spelling);
    }
    GS_EACH(gs_value, value, d->values) {
        const gs_spelling *s = value->spelling;
        if (value->is_placeholder) {
            gs_count_in(heap, &t->placeholders, s->text, t->cluster);
        } else if (d->filled > 1 && gs_is_out_of_place(d->spellings->habits, s)) {
            gs_count_in(heap, &t->odd, s->text, t->cluster);
            if (has_real)
                gs_count_in(heap, &t->odd_beside_real, s->text, t->cluster);
        }
    }
}

static void note_amounts(tally *t, const gs_dispute *d) {
    gs_heap *heap = t->fitting->scratch;
    const gs_spelling *commonest = d->values.items->spelling;
    if (commonest->quantity.kind != GS_AMOUNT || !(fabs(commonest->quantity.number.value) < 1e30))
        return;
    GS_PUSH(heap, t->amounts, commonest->quantity.number.value);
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

static int ascending(const void *a, const void *b, const void *context) {
    (void)context;
    return GS_COMPARE(*(const double *)a, *(const double *)b);
}

static double percentile(const sizes *sorted, uint32_t percent) {
    return sorted->items[(uint64_t)(sorted->count - 1) * percent / 100];
}

/* Two thermometers differ a little. Two house numbers differ as much as any two, and two
 * prices are mostly the same. */
static void find_measures(tally *t) {
    const gs_fitting *f = t->fitting;
    gs_column_habits *habits = gs_habits_of(f);
    const gs_fact *stated = gs_stated(f->golden->plan, f->column, GS_FACT_MEASURE);
    bool may_be = t->gaps.count >= FEWEST_GAPS && t->disputes >= GS_HABIT_CLUSTERS &&
                  (uint64_t)t->gaps.count * SECONDED_A_GAP >= t->seconded &&
                  habits->traits & GS_OF_AMOUNTS &&
                  !(habits->traits & (GS_OF_CODES | GS_COMPARED_EXACTLY));
    if (!t->gaps.count ||
        (!stated && (!may_be || gs_stated(f->golden->plan, f->column, GS_FACT_CODE))))
        return;
    GS_SORT(f->scratch, t->amounts, ascending, NULL);
    double low = percentile(&t->amounts, 10), high = percentile(&t->amounts, 90);
    bool relative = low > 0 && high > WIDE_RANGE * low;
    sizes *gaps = relative ? &t->relative_gaps : &t->gaps;
    GS_SORT(f->scratch, *gaps, ascending, NULL);
    double spread = relative ? 0.5 : (high - low) / 2, gap = percentile(gaps, 50);
    if (!stated && gap * SPREAD_IN_GAPS > spread)
        return;
    habits->traits |= GS_MEASURES | (relative ? GS_RELATIVE : 0);
    habits->nearness = (float)gap;
}

static bool is_habit(const tally *t, uint32_t clusters) {
    return clusters >= GS_HABIT_CLUSTERS && (uint64_t)clusters * HABIT_ONE_IN >= t->disputes;
}

/* Words that a minority adds in cluster after cluster, and a majority seldom has: `Editor`. */
static void find_fillers(const tally *t) {
    const gs_fitting *f = t->fitting;
    gs_text_counts fillers = {0};
    for (uint32_t id = 0; id < t->added.clusters.count; id++) {
        gs_text word = gs_pool_text(&t->added.texts, id);
        uint64_t added = t->added.clusters.items[id], present = gs_clusters_with(&t->present, word);
        if (added * FILLER_ONE_IN >= present &&
            gs_clusters_with(&t->held, word) * (uint64_t)FILLER_ONE_IN <= present &&
            !gs_is_stated(f->golden->plan, f->column, GS_FACT_REAL, word))
            gs_set_count(f->scratch, &fillers, word, (uint32_t)added);
    }
    gs_habits_of(f)->counts[GS_KNOWN_FILLERS] =
        gs_commonest(f->kept, &fillers, GS_HABIT_CLUSTERS, MOST_KEPT);
}

/* `Third Floor` has no digit, but the column's other values have its word. */
static bool shares_a_word(const gs_spellings *all, const gs_spelling *s, uint64_t clusters) {
    const gs_word *core = gs_core_of(all, s);
    for (uint32_t i = 0; !s->digits && s->core_count > 1 && i < s->core_count; i++)
        if (gs_clusters_with(&all->habits->counts[GS_KNOWN_WORDS], gs_word_text(all, &core[i])) >
            COMMON_WORD_TIMES * clusters)
            return true;
    return false;
}

/* `pending` among postcodes: unlike the column's values, and seldom alone in a cluster. */
static void find_placeholders(tally *t, gs_spellings *all) {
    const gs_fitting *f = t->fitting;
    gs_text_counts learned = {0};
    for (uint32_t id = 0; id < t->odd_beside_real.clusters.count; id++) {
        gs_text text = gs_pool_text(&t->odd_beside_real.texts, id);
        uint32_t beside = t->odd_beside_real.clusters.items[id],
                 clusters = gs_clusters_with(&t->odd, text);
        if (beside < GS_HABIT_CLUSTERS || shares_a_word(all, gs_spelling_of(all, text), clusters) ||
            3 * (uint64_t)beside < 2 * (uint64_t)clusters ||
            gs_is_stated(f->golden->plan, f->column, GS_FACT_REAL, text))
            continue;
        gs_text plain = gs_spelling_of(all, text)->plain;
        gs_set_count(f->scratch, &learned, plain, gs_clusters_with(&learned, plain) + clusters);
        gs_set_count(f->scratch, &t->placeholders, text, clusters);
    }
    gs_habits_of(f)->counts[GS_KNOWN_PLACEHOLDERS] = gs_commonest(f->kept, &learned, 2, MOST_KEPT);
    gs_habits_of(f)->seen_placeholders = gs_commonest(f->kept, &t->placeholders, 1, MOST_KEPT);
}

void gs_learn_habits(const gs_fitting *f, gs_membership sample) {
    gs_column_habits *habits = gs_habits_of(f);
    gs_cluster_view *cluster = f->cluster;
    tally t = {.fitting = f};
    for (; t.cluster < sample.count; t.cluster++) {
        gs_dispute *d = gs_visit(f, sample, t.cluster);
        if (!d->filled)
            continue;
        gs_pool_forms(cluster, d);
        note_placeholders(&t, d);
        if (d->values.count > 1) {
            gs_weigh(cluster, d, gs_everyone(cluster));
            note_lengths(&t, d);
        }
        note_amounts(&t, d);
    }
    bool shortened = gs_stated(f->golden->plan, f->column, GS_FACT_SHORTENED);
    bool guesses = !gs_stated(f->golden->plan, f->column, GS_FACT_COMPLETE);
    gs_set_trait(habits, GS_DROPS_WORDS,
                 shortened ||
                     (guesses && is_habit(&t, t.dropped) && 2 * (uint64_t)t.dropped >= t.padded));
    gs_set_trait(habits, GS_CLIPS_WORDS, shortened || (guesses && is_habit(&t, t.clipped)));
    habits->counts[GS_KNOWN_CLIPS] = gs_commonest(f->kept, &t.clips, GS_HABIT_CLUSTERS, MOST_CLIPS);
    find_measures(&t);
    find_fillers(&t);
    if (!(habits->traits & GS_COMPARED_EXACTLY))
        find_placeholders(&t, cluster->disputes[f->column].spellings);
}
