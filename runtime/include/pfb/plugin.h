/** @file
 *  Offers the block types in a shared object to `pfb --blocks FILE.so`:
 *
 *      static const pfb_block_type *const types[] = {&heat_meter_type};
 *      const pfb_plugin pfb_plugin_blocks = PFB_PLUGIN(types);
 */
#ifndef PFB_PLUGIN_H
#define PFB_PLUGIN_H

#include <pfb/parameter.h>

PFB_BEGIN_PUBLIC

/** A shared object's types, and what it was built for. Fill it with ::PFB_PLUGIN. An object built
 *  for another major or minor release, or with other struct sizes, is refused. */
typedef struct pfb_plugin {
    uint16_t version_major;             /**< ::PFB_VERSION_MAJOR. Comes first in every release. */
    uint16_t version_minor;             /**< ::PFB_VERSION_MINOR. Comes second in every release. */
    uint16_t block_size;                /**< Bytes in a ::pfb_block. */
    uint16_t parameter_size;            /**< Bytes in a ::pfb_parameter. */
    uint16_t type_size;                 /**< Bytes in a ::pfb_block_type. */
    uint16_t type_count;                /**< Length of `types`. */
    const pfb_block_type *const *types; /**< Borrowed for as long as the command runs. */
} pfb_plugin;

/** The one symbol that the command looks for. The shared object defines it, not the library. */
extern const pfb_plugin pfb_plugin_blocks;

PFB_END_PUBLIC

/** The initialiser of ::pfb_plugin_blocks, from an array of pointers to types. */
#define PFB_PLUGIN(types)                                                                          \
    {                                                                                              \
        PFB_VERSION_MAJOR, PFB_VERSION_MINOR, sizeof(pfb_block), sizeof(pfb_parameter),            \
            sizeof(pfb_block_type), sizeof(types) / sizeof(const pfb_block_type *), (types)        \
    }

#endif
