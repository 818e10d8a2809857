#include "runtime/xml/schema.h"

#include <string.h>

#define NAMED "!Name Comment"
#define PLACED "!Name !Type Comment x y"
#define HEAD "Identification !VersionInfo CompilerInfo "
#define WIRES "EventConnections DataConnections AdapterConnections"
#define INTEGERS "SINT INT DINT LINT USINT UINT UDINT ULINT"

static const pfb_xml_rule rules[] = {
    {"Connection", "!Source !Destination Comment dx1 dx2 dy", "", false},
    {"Parameter", "!Name !Value Comment", "", false},
    {"FB", PLACED, "Parameter", false},
    {"FBNetwork", "", "FB|~SubApp " WIRES, false},
    {"SubAppNetwork", "", "SubApp FB " WIRES, false},
    {"SubApp", PLACED, "~SubAppInterfaceList ~SubAppNetwork ~Parameter", false},
    {"EventConnections", "", "Connection", true},
    {"DataConnections", "", "Connection", true},
    {"AdapterConnections", "", "Connection", true},

    {"Identification", "Standard Classification ApplicationDomain Function Type Description", "",
     false},
    {"VersionInfo", "!Organization !Version !Author !Date Remarks", "", false},
    {"CompilerInfo", "header classdef", "Compiler ~Import", false},
    {"Compiler", "!Language !Vendor !Product !Version", "", false},

    {"FBType", NAMED, HEAD "!InterfaceList BasicFB ~SimpleFB FBNetwork Service", false},
    {"AdapterType", NAMED, HEAD "!InterfaceList Service", false},
    {"InterfaceList", "", "EventInputs EventOutputs InputVars OutputVars ~InOutVars Sockets Plugs",
     false},
    {"EventInputs", "", "Event", true},
    {"EventOutputs", "", "Event", true},
    {"InputVars", "", "VarDeclaration", true},
    {"OutputVars", "", "VarDeclaration", true},
    {"InOutVars", "", "VarDeclaration", true},
    {"InternalVars", "", "VarDeclaration|~FB", true},
    {"InternalConstVars", "", "VarDeclaration", true},
    {"Sockets", "", "AdapterDeclaration", true},
    {"Plugs", "", "AdapterDeclaration", true},
    {"Event", "!Name Type Comment", "With", false},
    {"With", "!Var", "", false},
    {"VarDeclaration", "!Name !Type ArraySize InitialValue Comment", "", false},
    {"AdapterDeclaration", PLACED, "Parameter", false},

    {"BasicFB", "", "InternalVars ~InternalConstVars ECC Algorithm|~Method", false},
    {"SimpleFB", "", "InternalVars InternalConstVars ECState Algorithm|Method", false},
    {"ECC", "", "ECState ECTransition", true},
    {"ECState", NAMED " x y", "ECAction", false},
    {"ECAction", "Algorithm Output", "", false},
    {"ECTransition", "!Source !Destination !Condition Comment x y", "", false},
    {"Algorithm", NAMED, "VarDeclaration FBD|ST|LD|Other", false},
    {"FBD", "", "FB !DataConnections", false},
    {"ST", "Text", "", false},
    {"LD", "", "!Rung", false},
    {"Rung", "!Output !Expression Comment Text", "", false},
    {"Other", "!Language Text", "", false},

    {"Service", "!RightInterface !LeftInterface Comment", "ServiceSequence", true},
    {"ServiceSequence", NAMED, "ServiceTransaction", false},
    {"ServiceTransaction", "", "InputPrimitive OutputPrimitive", false},
    {"InputPrimitive", "!Interface !Event Parameters", "", false},
    {"OutputPrimitive", "!Interface !Event Parameters", "", false},

    {"SubAppType", NAMED, HEAD "!SubAppInterfaceList SubAppNetwork", false},
    {"SubAppInterfaceList", "",
     "SubAppEventInputs SubAppEventOutputs InputVars OutputVars ~InOutVars ~Sockets ~Plugs", false},
    {"SubAppEventInputs", "", "SubAppEvent", true},
    {"SubAppEventOutputs", "", "SubAppEvent", true},
    {"SubAppEvent", "!Name Type Comment", "", false},

    {"ResourceType", NAMED, HEAD "FBTypeName VarDeclaration FBNetwork", false},
    {"DeviceType", NAMED, HEAD "VarDeclaration ResourceTypeName Resource FBNetwork", false},
    {"SegmentType", NAMED, HEAD "VarDeclaration", false},
    {"FBTypeName", "!Name", "", false},
    {"ResourceTypeName", "!Name", "", false},
    {"System", NAMED, HEAD "Application !Device Mapping Segment Link", false},
    {"Application", NAMED, "!SubAppNetwork", false},
    {"Device", PLACED, "Parameter Resource FBNetwork", false},
    {"Resource", PLACED, "Parameter FBNetwork", false},
    {"Mapping", "!From !To", "", false},
    {"Segment", PLACED " dx1", "Parameter", false},
    {"Link", "!SegmentName !CommResource Comment", "Parameter", false},

    {"DataType", NAMED,
     HEAD "ASN1Tag !DirectlyDerivedType|EnumeratedType|SubrangeType|ArrayType|StructuredType",
     false},
    {"ASN1Tag", "Class !Number", "", false},
    {"DirectlyDerivedType", "!BaseType InitialValue Comment", "", false},
    {"EnumeratedType", "InitialValue Comment", "!EnumeratedValue", false},
    {"EnumeratedValue", NAMED, "", false},
    {"SubrangeType", "!BaseType InitialValue Comment", "!Subrange", false},
    {"Subrange", "!LowerLimit !UpperLimit", "", false},
    {"ArrayType", "!BaseType InitialValues Comment", "!Subrange", false},
    {"StructuredType", "Comment", "!VarDeclaration|SubrangeVarDeclaration", false},
    {"SubrangeVarDeclaration", "!Name !Type InitialValue Comment", "!Subrange", false},
};

const pfb_xml_rule *pfb_xml_rule_for(const char *tag)
{
    for (size_t i = 0; i < sizeof rules / sizeof *rules; i++)
        if (strcmp(tag, rules[i].tag) == 0)
            return &rules[i];
    return NULL;
}

bool pfb_xml_next_word(pfb_xml_word *word)
{
    const char *at = word->text + word->length;
    at += strspn(at, " ");
    word->is_required = *at == '!';
    word->text = at + word->is_required;
    word->length = strcspn(word->text, " ");
    return word->length > 0;
}

bool pfb_xml_word_is(const pfb_xml_word *word, const char *name)
{
    const size_t length = strlen(name);
    for (const char *at = word->text; at < word->text + word->length; at += strcspn(at, "| ") + 1) {
        at += *at == '~';
        if (strcspn(at, "| ") == length && strncmp(at, name, length) == 0)
            return true;
    }
    return false;
}

bool pfb_xml_list_has(const char *list, const char *name)
{
    for (pfb_xml_word word = {.text = list}; pfb_xml_next_word(&word);)
        if (pfb_xml_word_is(&word, name))
            return true;
    return false;
}

bool pfb_xml_allows_child(const pfb_xml_rule *rule, const char *tag)
{
    const size_t length = strlen(tag);
    for (const char *at = strchr(rule->children, '~'); at; at = strchr(at + 1, '~'))
        if (strcspn(at + 1, "| ") == length && strncmp(at + 1, tag, length) == 0)
            return false;
    return pfb_xml_list_has(rule->children, tag);
}

bool pfb_xml_occurs_once(const char *tag)
{
    return pfb_xml_list_has(
        "Identification CompilerInfo ASN1Tag InterfaceList SubAppInterfaceList "
        "BasicFB FBNetwork SubAppNetwork ST FBD LD Other InputPrimitive "
        "DirectlyDerivedType EnumeratedType SubrangeType ArrayType StructuredType",
        tag);
}

bool pfb_xml_allows_value(const char *tag, const char *key, const char *value)
{
    static const struct {
        const char *tag, *key, *values;
    } choices[] = {
        {"Compiler", "Language", "Java Cpp C Other"},
        {"ASN1Tag", "Class", "UNIVERSAL APPLICATION CONTEXT PRIVATE"},
        {"SubrangeType", "BaseType", INTEGERS},
        {"SubrangeVarDeclaration", "Type", INTEGERS},
        {"DirectlyDerivedType", "BaseType",
         INTEGERS " BOOL REAL LREAL TIME DATE TIME_OF_DAY TOD DATE_AND_TIME DT STRING WSTRING BYTE"
                  " WORD DWORD LWORD"},
    };
    for (size_t i = 0; i < sizeof choices / sizeof *choices; i++)
        if (strcmp(tag, choices[i].tag) == 0 && strcmp(key, choices[i].key) == 0)
            return pfb_xml_list_has(choices[i].values, value);
    return true;
}
