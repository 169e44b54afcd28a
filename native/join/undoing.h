/* A member never takes back what an approval did to its value. */
#ifndef GS_JOIN_UNDOING_H
#define GS_JOIN_UNDOING_H

#include "align/relations.h"

/* Takes out the changes that bring back a word which approvals changed or dropped, or take away
 * one that they added: after `5 S Elm` became `5 South Elm`, it does not become `5 S Elm St`. */
void gs_remove_undoing(gs_relations *relations, gs_changes *changes);

#endif
