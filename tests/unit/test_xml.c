#include "runtime/xml/xml_writer.h"
#include "tests/support/model_text.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/unit.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ASSERT_PLACE(node, key, want_line, want_column)                                            \
    (ASSERT_EQUAL(pfb_node_place(node, key).line, want_line),                                      \
     ASSERT_EQUAL(pfb_node_place(node, key).column, want_column))

static loaded_file xml(const char *text) { return load_text("a.fbt", text); }

static void refused(const char *text, const char *message)
{
    const loaded_file file = xml(text);
    CU_ASSERT_FALSE(file.was_read);
    ASSERT_TEXT(file.outline, "");
    ASSERT_CONTAINS(file.messages, message);
    CU_ASSERT(strchr(file.messages, '\n') == strrchr(file.messages, '\n'));
}

static void the_content_decides_the_form_and_unknown_parts_are_kept(void)
{
    const loaded_file file = load_text(
        "a.fb", "\xEF\xBB\xBF<?xml version='1.0' encoding='utf-8' standalone='no'?>\r\n"
                "<!DOCTYPE Other SYSTEM \"missing.dtd\"[]><!-- <a b=' -->\r\n"
                "<FBType Name='A' GUID='7'>\r\n <Position> <X>3</X> </Position>\r\n</FBType>");
    ASSERT_TEXT(file.messages, "");
    ASSERT_TEXT(file.outline,
                "FBType(Name=A,GUID=7){Attribute(Name=Remark,Type=STRING,Value=<a b=')"
                "Position(){X(Text=3)}}");
}

static void places_count_characters(void)
{
    const loaded_file file = xml("<FBType Comment='\xC3\xA4>' Name='A'>\r\n"
                                 "\t<ST Text='a\nb'/>\n"
                                 "  <ST>\n <![CDATA[c]]>\n</ST><ST>d</ST></FBType>");
    ASSERT_PLACE(file.first, "Name", 1, 28);
    const pfb_node *node = pfb_node_child(file.first, NULL, NULL);
    ASSERT_PLACE(node, NULL, 2, 2);
    ASSERT_PLACE(node, "Text", 2, 12);
    node = pfb_node_child(file.first, node, NULL);
    ASSERT_PLACE(node, NULL, 4, 3);
    ASSERT_PLACE(node, "Text", 5, 11);
    ASSERT_PLACE(pfb_node_child(file.first, node, NULL), "Text", 6, 10);
    refused("<FBType>\n<ST Text='a\nb\nc'/>\n</Wrong>", "a.fbt:5:");
}

static void sources_are_found_wherever_tools_put_them(void)
{
    ASSERT_TEXT(xml("<FBType><ST Text='a&#10;&lt;&amp;&#38;&amp;#38;&#x41;'/></FBType>").outline,
                "FBType(){ST(Text=a\n<&&&#38;A)}");
    ASSERT_TEXT(xml("<FBType><ST Text = '// a\r\n\tb' Comment='c\nd'/></FBType>").outline,
                "FBType(){ST(Text=// a\n\tb,Comment=c d)}");
    ASSERT_TEXT(xml("<FBType><ST>\n<![CDATA[a<'b\r\n]]><![CDATA[&amp;]]> </ST></FBType>").outline,
                "FBType(){ST(Text=a<'b\n&amp;)}");
    ASSERT_TEXT(xml("<FBType><ST Text=''>a &amp; b</ST></FBType>").outline,
                "FBType(){ST(Text=a & b)}");
    ASSERT_TEXT(xml("<FBType><Attribute Name='D'><![CDATA[<p>]]></Attribute></FBType>").outline,
                "FBType(){Attribute(Name=D,Value=<p>)}");
    const loaded_file both = xml("<FBType><ST Text='a'>b</ST></FBType>");
    ASSERT_TEXT(both.outline, "FBType(){ST(Text=a)}");
    ASSERT_CONTAINS(both.messages, "warning: <ST> has both");
}

static void ecostruxure_adapters_get_the_standard_tags(void)
{
    ASSERT_TEXT(
        xml("<FBType><AdapterInputs><Adapter Name='a'/></AdapterInputs>"
            "<AdapterOutputs><Adapter Name='b'/></AdapterOutputs></FBType>")
            .outline,
        "FBType(){Sockets(){AdapterDeclaration(Name=a)}Plugs(){AdapterDeclaration(Name=b)}}");
}

static void encodings_become_utf8(void)
{
    const char *const want = "FBType(Comment=\xC3\xA4)";
    ASSERT_TEXT(xml("<?xml version='1.0' encoding='ISO-8859-1'?><FBType Comment='\xE4'/>").outline,
                want);
    ASSERT_TEXT(xml("<?xml version='1.0' encoding='utf-16'?><FBType Comment='\xC3\xA4'/>").outline,
                want);

    const char narrow[] = "<?xml version='1.0' encoding='UTF-16'?><FBType Comment='\xE4'/>";
    char wide[2 * sizeof narrow] = "\xFF\xFE";
    for (size_t i = 0; narrow[i]; i++)
        wide[2 + 2 * i] = narrow[i];
    ASSERT_TEXT(load_bytes("a.fbt", wide, sizeof wide).outline, want);
    ASSERT_CONTAINS(load_bytes("a.fbt", wide, sizeof wide - 1).messages, "not valid in UTF-16LE");

    const loaded_file stray = xml("<FBType Comment='\xE4'/>");
    ASSERT_TEXT(stray.outline, want);
    ASSERT_CONTAINS(stray.messages, "a.fbt:1:18: warning: the byte 0xE4");
    refused("<?xml version='1.0' encoding='no-such'?><FBType/>", "encoding no-such is not known");
}

static void characters_survive_the_edges_of_buffers(void)
{
    char *text = pfb_allocate(120000, 1);
    char *end = stpcpy(text, "<FBType><ST><![CDATA[");
    for (int i = 0; i < 20000; i++)
        end = stpcpy(end, "\xE2\x82\xAC\r\n");
    stpcpy(end, "]]></ST></FBType>");
    const loaded_file file = xml(text);
    ASSERT_TEXT(file.messages, "");
    ASSERT_EQUAL(strlen(pfb_node_text(pfb_node_child(file.first, NULL, NULL), "Text")), 80000);
    free(text);
}

static void no_dtd_or_entity_is_read(void)
{
    scratch_folder other;
    scratch_enter(&other);
    const char dtd[] = "<!ENTITY e 'read'><!ATTLIST FBType Comment CDATA 'read'>";
    scratch_write("x.dtd", dtd, strlen(dtd));
    char text[5000];
    snprintf(text, sizeof text, "<!DOCTYPE FBType SYSTEM '%s/x.dtd'><FBType/>", other.path);
    ASSERT_TEXT(xml(text).outline, "FBType()");
    snprintf(text, sizeof text, "<!DOCTYPE FBType SYSTEM '%s/x.dtd'><FBType Name='&e;'/>",
             other.path);
    refused(text, "Entity 'e' not defined");
    snprintf(text, sizeof text,
             "<!DOCTYPE FBType [<!ENTITY e SYSTEM '%s/x.dtd'>]><FBType>&e;</FBType>", other.path);
    refused(text, "a.fbt:1:19: error: declarations inside a DOCTYPE are never read");
    refused("<!DOCTYPE FBType [\n<!ENTITY a 'aaaa'><!ENTITY b '&a;&a;&a;'>]><FBType Name='&b;'/>",
            "a.fbt:2:1: error: declarations inside");
    refused("<!DOCTYPE FBType [%p;]><FBType/>", "declarations inside");
    CU_ASSERT_EQUAL(chdir(other.path), 0);
    scratch_leave(&other);
}

static void other_files_are_refused(void)
{
    refused("<libraryElement:AutomationSystem xmi:version='2.0'/>", "XMI form of early 4diac");
    refused("<project/>", "a.fbt:1:1: error: this is not an IEC 61499 file");
    refused("<FbType/>", "did you mean FBType?");
    refused("<FBType><InterfaceList>", "not well-formed XML");
    refused("<FBType/><FBType/>", "not well-formed XML");
    refused("<FBType Name='a' Name='b'/>", "not well-formed XML");
    ASSERT_CONTAINS(load_bytes("a.fbt", "<FBType/>\0x", 11).messages, "zero byte");
}

static void nesting_and_attributes_are_limited(void)
{
    char text[4000] = "<FBType>";
    char *end = text + strlen(text);
    for (int i = 0; i < 1000; i++)
        end = stpcpy(end, "<a>");
    refused(text, "nested more than 100 deep");
    end = stpcpy(text, "<FBType");
    for (int i = 0; i < 201; i++)
        end += snprintf(end, 16, " a%d=''", i);
    stpcpy(end, "/>");
    refused(text, "more than 200 attributes");
}

/* Writes what was read, and reads that. The messages are the writer's. */
static loaded_file rewritten(const char *text)
{
    static char messages[1000];
    char *written = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&written, &length);
    messages[0] = '\0';
    pfb_report report = {.stream = fmemopen(messages, sizeof messages, "w")};
    CU_ASSERT(pfb_write_xml(xml(text).first, stream, &report));
    fclose(stream);
    fclose(report.stream);
    loaded_file file = xml(written);
    free(written);
    file.messages = messages;
    return file;
}

#define VERSION "VersionInfo(Organization=,Version=,Author=,Date=)"

static void the_writer_follows_the_dtd(void)
{
    loaded_file file = rewritten(
        "<FBType Comment='' Name='A'><Service/><BasicFB><Algorithm Name='X'/><ECC>"
        "<ECState Name='S'/></ECC></BasicFB><InterfaceList><InputVars><VarDeclaration Name='a'/>"
        "</InputVars><Plugs/><EventInputs><Event Name='E'/></EventInputs><InputVars>"
        "<VarDeclaration Type='INT' Name='b'/></InputVars></InterfaceList></FBType>");
    ASSERT_TEXT(file.messages, "");
    ASSERT_TEXT(file.outline,
                "FBType(Name=A){" VERSION "InterfaceList(){EventInputs(){Event(Name=E)}InputVars(){"
                "VarDeclaration(Name=a,Type=)VarDeclaration(Name=b,Type=INT)}}BasicFB(){ECC(){"
                "ECState(Name=S)ECTransition(Source=S,Destination=S,Condition=FALSE)}"
                "Algorithm(Name=X){ST()}}}");

    file = rewritten("<System Name='S'><Application Name='A'><FBNetwork/></Application></System>");
    ASSERT_TEXT(file.outline, "System(Name=S){" VERSION "Application(Name=A){SubAppNetwork()}}");
    ASSERT_CONTAINS(file.messages, "no <Device>");
}

static void the_writer_keeps_text_and_names_what_the_dtd_lacks(void)
{
    const loaded_file file =
        rewritten("<FBType Name='A' GUID='1' Comment='&lt;&quot;&amp;&#10;&#9;'>"
                  "<Attribute Name='N' Value='v'/><BasicFB><Algorithm Name='X'>"
                  "<ST Text=' a[b[1]]&gt;2&#10;'/></Algorithm></BasicFB></FBType>");
    ASSERT_TEXT(file.outline, "FBType(Name=A,Comment=<\"&\n\t,GUID=1){" VERSION
                              "InterfaceList()BasicFB(){Algorithm(Name=X){ST(Text= a[b[1]]>2\n)}}"
                              "Attribute(Name=N,Value=v)}");
    ASSERT_CONTAINS(file.messages, "write them: GUID=, <Attribute>\n");
}

CU_TestInfo unit_tests[] = {
    TEST(the_content_decides_the_form_and_unknown_parts_are_kept),
    TEST(places_count_characters),
    TEST(sources_are_found_wherever_tools_put_them),
    TEST(ecostruxure_adapters_get_the_standard_tags),
    TEST(encodings_become_utf8),
    TEST(characters_survive_the_edges_of_buffers),
    TEST(no_dtd_or_entity_is_read),
    TEST(other_files_are_refused),
    TEST(nesting_and_attributes_are_limited),
    TEST(the_writer_follows_the_dtd),
    TEST(the_writer_keeps_text_and_names_what_the_dtd_lacks),
    CU_TEST_INFO_NULL,
};
