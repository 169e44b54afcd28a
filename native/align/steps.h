/* The steps of gs_align, in order. Each has a file, and none calls another. */
#ifndef GS_ALIGN_STEPS_H
#define GS_ALIGN_STEPS_H

#include "align/sides.h"

void gs_cut_glued_words(gs_aligner *aligner, int side); /* glue.c */
void gs_find_partners(gs_aligner *aligner);             /* partners.c */
void gs_explain_leftovers(gs_aligner *aligner);         /* leftovers.c */
void gs_explain_differences(gs_aligner *aligner);       /* differences.c */
void gs_explain_order(gs_aligner *aligner);             /* order.c */

#endif
