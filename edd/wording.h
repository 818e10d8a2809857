/* A parameter in words, the same in `pfb show`, a device's manual and its NodeSet. */
#ifndef PFB_EDD_WORDING_H
#define PFB_EDD_WORDING_H

#include "runtime/text/value_text.h"

#define PFB_MEANING_SIZE 4096

typedef struct pfb_wording {
    const char *use;
    const char *conformance; /* M, O, C or empty */
    char type[64];
    char initial[PFB_VALUE_TEXT_SIZE]; /* empty if it is read only */
    char notes[PFB_MEANING_SIZE];      /* its help, values, units and conditions */
} pfb_wording;

/* `initial` is the value in `fresh`. With `numbered`, the notes stand alone, for a tool that knows
 * only numbers. */
void pfb_word_parameter(pfb_wording *words, const pfb_block_type *type, const pfb_block *fresh,
                        unsigned index, bool numbered);

/* "input", "output", "setting", "operating", "command", "fixed" or "kept". */
const char *pfb_use_of(const pfb_parameter *parameter);

/* As pfb_format_value(), but a limit that is off says so. */
void pfb_word_value(const pfb_parameter *parameter, pfb_value value,
                    char text[PFB_VALUE_TEXT_SIZE]);

#endif
