/* The types that a file can name. */
#ifndef PFB_RUNTIME_LIBRARY_H
#define PFB_RUNTIME_LIBRARY_H

#include <pfb/parameter.h>

extern const pfb_block_type *const pfb_builtin_types[];
extern const size_t pfb_builtin_type_count;

/* The type of that name in any letter case, or NULL. */
const pfb_block_type *pfb_library_find(const char *name);

#endif
