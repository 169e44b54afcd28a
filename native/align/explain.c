#include "align/explain.h"

#include "align/align.h"
#include "words/usage.h"

static void put_words(const gs_lexicon *lexicon, const uint32_t *words, gs_buffer *line) {
    gs_buffer phrase = {0};
    for (int i = 0; i < GS_PHRASE_WORDS && words[i] != GS_EMPTY_TEXT; i++) {
        gs_put_string(lexicon->heap, &phrase, i ? " " : "");
        gs_put_text(lexicon->heap, &phrase, gs_lexicon_text(lexicon, words[i]));
    }
    gs_put_string(lexicon->heap, line, " ");
    gs_put_quoted(lexicon->heap, line, gs_buffer_text(&phrase));
}

static void explain(gs_heap *heap, gs_text first, gs_text second, char *lines, size_t *size) {
    static const gs_profile knows_nothing;
    gs_lexicon lexicon;
    gs_lexicon_open(&lexicon, heap);
    gs_lexicon_read(&lexicon, 0, first);
    gs_lexicon_read(&lexicon, 1, second);
    gs_use_profile(&lexicon, &knows_nothing);
    gs_aligner aligner = {.heap = heap, .lexicon = &lexicon};
    bool aligned =
        gs_align(&aligner, gs_lexicon_reading(&lexicon, 0), gs_lexicon_reading(&lexicon, 1));
    gs_buffer answer = {0};
    for (uint32_t i = 0; aligned && i < aligner.edit_count; i++) {
        const gs_found_edit *edit = &aligner.edits[i];
        gs_put_string(heap, &answer, gs_kinds[edit->kind].name);
        gs_put_string(heap, &answer, " ");
        gs_put_integer(heap, &answer, edit->heading);
        put_words(&lexicon, edit->from, &answer);
        put_words(&lexicon, edit->to, &answer);
        gs_put_string(heap, &answer, "\n");
    }
    memcpy(lines, gs_buffer_text(&answer).bytes, GS_MIN(*size, answer.count));
    *size = answer.count;
}

static gs_status try_to_explain(gs_heap *heap, gs_text first, gs_text second, char *lines,
                                size_t *size) {
    if (GS_OUT_OF_MEMORY(heap))
        return GS_NO_MEMORY;
    explain(heap, first, second, lines, size);
    return GS_OK;
}

gs_status gs_explain(gs_text first, gs_text second, char *lines, size_t *size) {
    gs_heap heap;
    gs_heap_open(&heap);
    gs_status status = try_to_explain(&heap, first, second, lines, size);
    gs_heap_close(&heap);
    return status;
}
