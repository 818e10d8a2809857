#include "runtime/link/path.h"

#include "runtime/support/suggest.h"

#include <string.h>
#include <strings.h>

/* Whether the first `length` bytes of the text are a tail of the instance's path. */
static bool is_tail(const pfb_system *system, uint32_t instance, const char *text, size_t length)
{
    for (; instance != PFB_NONE; instance = system->instances.at[instance].parent) {
        const char *name = system->instances.at[instance].name;
        const size_t name_length = strlen(name);
        if (name_length > length ||
            strncasecmp(text + length - name_length, name, name_length) != 0)
            return false;
        length -= name_length;
        if (length == 0)
            return true;
        if (text[--length] != '.')
            return false;
    }
    return false;
}

static bool is_unique(const pfb_system *system, uint32_t instance, const char *tail)
{
    const size_t length = strlen(tail);
    for (uint32_t other = 0; other < system->instances.count; other++)
        if (other != instance && is_tail(system, other, tail, length))
            return false;
    return true;
}

static pfb_path joined(const char *head, const char *tail)
{
    pfb_path path;
    if (snprintf(path.text, sizeof path.text, "%s%s%s", head, *tail ? "." : "", tail) >=
        PFB_PATH_SIZE)
        memcpy(path.text + sizeof path.text - 4, "...", 4);
    return path;
}

pfb_path pfb_instance_path(const pfb_system *system, uint32_t instance)
{
    pfb_path path = joined(system->instances.at[instance].name, "");
    for (uint32_t above = system->instances.at[instance].parent;
         above != PFB_NONE && !is_unique(system, instance, path.text);
         above = system->instances.at[above].parent)
        path = joined(system->instances.at[above].name, path.text);
    return path;
}

pfb_path pfb_pin_path(const pfb_system *system, pfb_pin pin)
{
    return joined(pfb_instance_path(system, pin.instance).text,
                  pfb_pin_parameter(system, pin)->name);
}

unsigned pfb_find_parameter(const pfb_block_type *type, const char *name, pfb_place place,
                            pfb_report *report)
{
    const unsigned found = pfb_parameter_index(type, name);
    if (found != PFB_NO_PARAMETER)
        return found;
    pfb_suggestion suggestion = {.typed = name};
    for (unsigned index = 0; index < pfb_parameter_count(type); index++)
        pfb_suggest(&suggestion, pfb_parameter_at(type, index)->name);
    if (suggestion.text[0])
        pfb_error(report, place, "%s has no parameter '%s'%s", type->name, name, suggestion.text);
    else
        pfb_error(report, place, "%s has no parameter '%s'; 'pfb show %s' lists them", type->name,
                  name, type->name);
    return PFB_NO_PARAMETER;
}

static void report_unknown(const pfb_system *system, const char *path, size_t owner_length,
                           pfb_place place, pfb_report *report)
{
    if (owner_length == 0) {
        pfb_error(report, place, "'%s' is no parameter; a path reads BLOCK.PARAMETER", path);
        return;
    }
    pfb_path owner;
    snprintf(owner.text, sizeof owner.text, "%.*s", (int)owner_length, path);
    const char *dot = strrchr(owner.text, '.');
    pfb_suggestion suggestion = {.typed = dot ? dot + 1 : owner.text};
    for (uint32_t i = 0; i < system->instances.count; i++)
        pfb_suggest(&suggestion, system->instances.at[i].name);
    pfb_error(report, place, "there is no block '%s'%s", owner.text, suggestion.text);
}

bool pfb_find_pin(const pfb_system *system, const char *path, pfb_place place, pfb_report *report,
                  pfb_pin *pin)
{
    const char *dot = strrchr(path, '.');
    const char *name = dot ? dot + 1 : path;
    const size_t owner_length = dot ? (size_t)(dot - path) : 0;
    uint32_t named = PFB_NONE;
    bool found = false;
    for (uint32_t i = 0; i < system->instances.count; i++) {
        const pfb_block_type *type = pfb_system_type(system, i);
        if (dot && !is_tail(system, i, path, owner_length))
            continue;
        if (dot)
            named = i;
        const pfb_pin match = {i, type ? pfb_parameter_index(type, name) : PFB_NO_PARAMETER};
        if (match.index == PFB_NO_PARAMETER)
            continue;
        if (found) {
            pfb_error(report, place, "'%s' could be %s or %s; give more of the path", path,
                      pfb_pin_path(system, *pin).text, pfb_pin_path(system, match).text);
            return false;
        }
        *pin = match;
        found = true;
    }
    if (!found && named == PFB_NONE)
        report_unknown(system, path, owner_length, place, report);
    else if (!found && pfb_system_type(system, named))
        pfb_find_parameter(pfb_system_type(system, named), name, place, report);
    return found;
}
