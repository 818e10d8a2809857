/* Boot files: the management requests that build one device, written down. They are read as
 *
 *     System(Name)                        both named after the file
 *       Device(Name, Type = FORTE_PC)
 *         Parameter(Name, Value)
 *         Resource(Name, Type)            with Started = "false" if it is never started
 *           Parameter(Name, Value)
 *           FBNetwork
 *             FB(Name, Type)              the name may have dots
 *               Parameter(Name, Value)
 *             Connections                 of every kind, in the file's order
 *               Connection(Source, Destination)
 */
#ifndef PFB_RUNTIME_BOOT_READER_H
#define PFB_RUNTIME_BOOT_READER_H

#include "runtime/model/input.h"
#include "runtime/model/model.h"

/* Reports each request that it cannot apply, and reads on. False, with nothing added, if the file
 * is not well formed. */
bool pfb_read_boot_file(pfb_model *model, pfb_input *input);

#endif
