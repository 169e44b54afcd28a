/* A host for a column of streets, which answers as the service does: by asking the kernel. */
#ifndef GS_TESTS_TYPIST_H
#define GS_TESTS_TYPIST_H

#include "types/typist.h"

extern const gs_typist street_typist;

#endif
