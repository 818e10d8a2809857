/* A DataType between TYPE and END_TYPE. */
#include "runtime/text/writing.h"

#include <string.h>
#include <strings.h>

static const struct {
    const char *tag, *keys, *children;
} definitions[] = {
    {"StructuredType", NULL, "VarDeclaration SubrangeVarDeclaration"},
    {"EnumeratedType", "InitialValue", "EnumeratedValue"},
    {"ArrayType", "BaseType InitialValues", "Subrange"},
    {"SubrangeType", "BaseType InitialValue", "Subrange"},
    {"DirectlyDerivedType", "BaseType InitialValue", NULL},
};

static bool is_definition(const pfb_node *node, pfb_said *said)
{
    for (size_t i = 0; i < sizeof definitions / sizeof *definitions; i++) {
        if (pfb_node_is(node, definitions[i].tag)) {
            said->keys = definitions[i].keys;
            said->children = definitions[i].children;
            return true;
        }
    }
    return false;
}

/* NULL unless it has exactly one. */
static const pfb_node *definition_of(const pfb_node *type)
{
    const pfb_node *definition = NULL;
    PFB_EACH_CHILD (child, type, NULL) {
        if (!is_definition(child, &(pfb_said){0}))
            continue;
        if (definition)
            return NULL;
        definition = child;
    }
    return definition;
}

static bool has_ranges(const pfb_node *node)
{
    return pfb_node_child(node, NULL, "Subrange") &&
           pfb_are_plain(node, "Subrange", "LowerLimit UpperLimit");
}

static bool has_one_range(const pfb_node *node, const char *key)
{
    const char *base = pfb_node_text(node, key);
    return has_ranges(node) && pfb_count_children(node, "Subrange") == 1 &&
           strcasecmp(base, "STRING") != 0 && strcasecmp(base, "WSTRING") != 0 &&
           strcasecmp(base, "ARRAY") != 0;
}

static bool has_text_form(const pfb_node *definition)
{
    if (pfb_node_is(definition, "EnumeratedType"))
        return pfb_node_child(definition, NULL, "EnumeratedValue") != NULL;
    if (pfb_node_is(definition, "ArrayType"))
        return has_ranges(definition);
    if (pfb_node_is(definition, "SubrangeType"))
        return has_one_range(definition, "BaseType");
    PFB_EACH_CHILD (member, definition, "SubrangeVarDeclaration") {
        if (!has_one_range(member, "Type"))
            return false;
    }
    return true;
}

/* The tag, if Annex B can write it. */
static const pfb_node *asn1_tag_of(const pfb_node *type)
{
    const pfb_node *tag = pfb_node_child(type, NULL, "ASN1Tag");
    if (!tag || pfb_node_child(type, tag, "ASN1Tag") || !pfb_is_plain(tag, "Class Number"))
        return NULL;
    const char *class_ = pfb_node_text(tag, "Class");
    const char first = *pfb_node_text(tag, "Number");
    const bool has_class =
        !*class_ || strcmp(class_, "APPLICATION") == 0 || strcmp(class_, "PRIVATE") == 0;
    return has_class && first >= '0' && first <= '9' ? tag : NULL;
}

static bool has_part(pfb_text_output *out, const pfb_said *said, const pfb_node *type,
                     const pfb_node *child, pfb_said *inner)
{
    (void)out;
    (void)said;
    inner->is_whole = pfb_node_is(child, "ASN1Tag") && child == asn1_tag_of(type);
    return inner->is_whole || pfb_is_package(type, child, inner) || is_definition(child, inner);
}

static void write_structure(pfb_text_output *out, const pfb_node *type, const pfb_node *structure)
{
    pfb_put_text(out, "STRUCT");
    pfb_end_commented_line(out, type);
    pfb_indent(out, 1);
    PFB_EACH_CHILD (member, structure, NULL) {
        if (pfb_node_is(member, "VarDeclaration") ||
            pfb_node_is(member, "SubrangeVarDeclaration")) {
            pfb_write_comments_above(out, member);
            pfb_write_variable(out, member, "StructuredType");
        }
    }
    pfb_indent(out, -1);
    pfb_put_line(out, "END_STRUCT;");
}

static void put_enumeration(pfb_text_output *out, const pfb_node *enumeration)
{
    const bool is_short = pfb_are_plain(enumeration, "EnumeratedValue", "Name") &&
                          pfb_count_children(enumeration, "EnumeratedValue") <= 6;
    pfb_put_text(out, "(");
    if (!is_short) {
        pfb_end_line(out);
        pfb_indent(out, 1);
    }
    PFB_EACH_CHILD (value, enumeration, "EnumeratedValue") {
        pfb_write_long_comment(out, value);
        pfb_put_property(out, PFB_PHRASE_NAME, value, "Name");
        pfb_put_pragma(out, " ", value, (pfb_said){"Name", .has_comment = true});
        if (pfb_node_child(enumeration, value, "EnumeratedValue"))
            pfb_put_text(out, is_short ? ", " : ",");
        if (!is_short)
            pfb_end_commented_line(out, value);
    }
    if (!is_short)
        pfb_indent(out, -1);
    pfb_put_text(out, ")");
}

static void write_definition(pfb_text_output *out, const pfb_node *type, const pfb_node *definition)
{
    const char *base = pfb_node_text(definition, "BaseType");
    const char *initial = pfb_node_text(definition, "InitialValue");
    if (pfb_node_is(definition, "EnumeratedType")) {
        put_enumeration(out, definition);
    } else if (pfb_node_is(definition, "ArrayType")) {
        pfb_put_text(out, "ARRAY[");
        pfb_put_subranges(out, definition);
        pfb_put_text(out, "] OF ");
        pfb_put_phrase(out, PFB_PHRASE_TYPE, base);
        initial = pfb_node_text(definition, "InitialValues");
    } else if (pfb_node_is(definition, "SubrangeType")) {
        pfb_put_phrase(out, PFB_PHRASE_QUALIFIED, base);
        pfb_put_text(out, "(");
        pfb_put_subranges(out, definition);
        pfb_put_text(out, ")");
    } else {
        /* A base that is written as a range or an array would be read as another kind of type. */
        const bool is_other = strchr(base, '(') || strncasecmp(base, "ARRAY", 5) == 0;
        pfb_put_phrase(out, is_other ? PFB_PHRASE_QUALIFIED : PFB_PHRASE_TYPE, base);
    }
    if (*initial) {
        pfb_put_text(out, " := ");
        pfb_put_phrase(out, PFB_PHRASE_VALUE, initial);
    }
    pfb_put_text(out, ";");
    pfb_end_commented_line(out, type);
}

bool pfb_write_data_type(pfb_text_output *out, const pfb_node *type)
{
    const pfb_node *definition = definition_of(type);
    if (!definition || !has_text_form(definition))
        return false;
    pfb_write_package(out, type);
    pfb_write_comments_above(out, type);
    pfb_put_line(out, "TYPE");
    pfb_indent(out, 1);
    const pfb_said said = {"Name", .has_comment = true, .has_remarks = true, .is_tall = true,
                           .has_part = has_part};
    if (pfb_put_pragma(out, "", type, said))
        pfb_end_line(out);

    const pfb_node *tag = asn1_tag_of(type);
    if (tag) {
        pfb_put_text(out, "[");
        pfb_put_text(out, pfb_node_text(tag, "Class"));
        pfb_put_text(out, *pfb_node_text(tag, "Class") ? " " : "");
        pfb_put_property(out, PFB_PHRASE_BOUND, tag, "Number");
        pfb_put_text(out, "] ");
    }
    pfb_put_property(out, PFB_PHRASE_NAME, type, "Name");
    pfb_put_text(out, ": ");
    if (pfb_node_is(definition, "StructuredType"))
        write_structure(out, type, definition);
    else
        write_definition(out, type, definition);
    pfb_indent(out, -1);
    pfb_put_line(out, "END_TYPE");
    return true;
}
