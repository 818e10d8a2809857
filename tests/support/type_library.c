#include "tests/support/type_library.h"

#include "runtime/types/catalog.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void library_open(type_library *library)
{
    *library = (type_library){.files = 0};
    scratch_enter(&library->scratch);
    library->scope = pfb_scope_new(&library->scratch.report);
}

void library_close(type_library *library)
{
    pfb_scope_free(&library->scope);
    scratch_leave(&library->scratch);
}

const pfb_node *library_add(type_library *library, const char *format, ...)
{
    char text[4096], path[32];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    snprintf(path, sizeof path, "%u.xml", ++library->files);
    scratch_write(path, text, strlen(text));
    return pfb_node_child(pfb_catalog_add_file(&library->scope, path), NULL, NULL);
}

void library_add_type(type_library *library, const char *name, const char *body)
{
    library_add(library, "<DataType Name='%s'>\n%s</DataType>", name, body);
}

const pfb_datatype *library_type(type_library *library, const char *text)
{
    return pfb_datatype_of(&library->scope, text, (pfb_place){"test", 1, 1});
}

const char *library_messages(type_library *library)
{
    const char *fresh = scratch_messages(&library->scratch) + library->messages_seen;
    library->messages_seen += strlen(fresh);
    return fresh;
}

const char *shown(const pfb_datatype *type, const void *value)
{
    static char text[1 << 16];
    if (!type)
        return "(no type)";
    void *initial = pfb_allocate(1, type->size);
    pfb_set_initial(type, initial);
    pfb_format_data(type, value ? value : initial, text, sizeof text);
    free(initial);
    return text;
}
