/* Profiles that keep each text as a digest, for a model that must hold no word of a record.
 *
 * A look-up gives the same count as before. So whoever guesses a word can confirm it.
 */
#ifndef GS_PROFILE_DIGESTS_H
#define GS_PROFILE_DIGESTS_H

#include "golden/golden.h"
#include "profile/profile.h"

/* GS_NONE if the table lacks the text. */
uint32_t gs_place_in(const gs_counts *table, gs_text text);
bool gs_holds_digests(const gs_counts *table);

/* cffi: begin */

/* Each changes a profile that was loaded for the purpose. */
gs_status gs_golden_to_digests(gs_golden *golden);
/* Writes as much as fits, and gives the size of the whole. */
gs_status gs_profile_save_digests(gs_profile *profile, char *bytes, size_t room, size_t *size);

/* Whether it has counted this word or value, readably or not. */
bool gs_golden_knows(const gs_golden *golden, gs_text text);
bool gs_profile_knows(const gs_profile *profile, gs_text text);

/* cffi: end */

#endif
