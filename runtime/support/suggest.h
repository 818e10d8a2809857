/* Finds the name that the user probably meant. */
#ifndef PFB_RUNTIME_SUGGEST_H
#define PFB_RUNTIME_SUGGEST_H

#define PFB_LONGEST_SUGGESTION 80

/* Start with `{.typed = name}`, offer each real name, and put `text` at the end of the message. */
typedef struct pfb_suggestion {
    const char *typed;
    unsigned distance;
    char text[PFB_LONGEST_SUGGESTION + 32]; /* "; did you mean NAME?", or empty */
} pfb_suggestion;

void pfb_suggest(pfb_suggestion *suggestion, const char *candidate);

#endif
