#ifndef PFB_CLI_EXPORT_H
#define PFB_CLI_EXPORT_H

#include "cli/plugin.h"

/* Writes the built-in types and the plugins' as files of IEC 61499-2, in folders below `folder`.
 * It stops at the first fault, reports it and gives false; each file is whole or as it was. */
bool pfb_export_types(const pfb_scope *scope, const pfb_plugins *plugins, const char *folder);

#endif
