#include "runtime/types/catalog.h"
#include "runtime/types/file_survey.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/unit.h"

#include <pfb/pid.h>

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define BODY "<SimpleFB><Algorithm Name='REQ'><ST Text=';'/></Algorithm></SimpleFB>"
#define OTHER_BODY "<SimpleFB><Algorithm Name='REQ'><ST Text='RETURN;'/></Algorithm></SimpleFB>"
#define PACKAGE(name) "<CompilerInfo packageName='" name "'/>"
#define IMPORT(name) "<CompilerInfo><Import declaration='" name "'/></CompilerInfo>"

static scratch_folder scratch;
static pfb_scope scope;

static void begin(void)
{
    scratch_enter(&scratch);
    scope = pfb_scope_new(&scratch.report);
    ASSERT_EQUAL(mkdir("lib", 0700), 0);
    CU_ASSERT(pfb_catalog_add_folder(&scope, "lib"));
}

static void end(unsigned long errors, unsigned long warnings)
{
    if (!ASSERT_EQUAL(scratch.report.errors, errors) ||
        !ASSERT_EQUAL(scratch.report.warnings, warnings))
        fputs(scratch_messages(&scratch), stderr);
    pfb_scope_free(&scope);
    scratch_leave(&scratch);
}

static void put(const char *path, const char *text) { scratch_write(path, text, strlen(text)); }

static void put_block(const char *path, const char *name, const char *content)
{
    char text[1024];
    snprintf(text, sizeof text, "<FBType Name='%s'><InterfaceList/>%s</FBType>", name, content);
    put(path, text);
}

/* The file in which the block type is found. */
static const char *source_of(const char *name)
{
    const pfb_node *node = pfb_catalog_find(&scope, "FBType", name);
    return node ? pfb_node_place(node, NULL).file : "(none)";
}

static void ask_from(const char *path, const char *content)
{
    put_block(path, "Asker", content);
    scope.declaration = pfb_node_child(pfb_catalog_add_file(&scope, path), NULL, NULL);
    CU_ASSERT_PTR_NOT_NULL(scope.declaration);
}

static void types_are_found_by_declared_name_in_any_case(void)
{
    begin();
    ASSERT_EQUAL(mkdir("lib/.hidden one", 0700) | mkdir("lib/.git", 0700), 0);
    put_block("lib/.hidden one/other.FBT", "Valve", BODY);
    put_block("lib/.git/Lost.fbt", "Lost", BODY);
    put_block("lib/Notes.txt", "Notes", BODY);
    put("lib/pump.xml", "\xEF\xBB\xBF<?xml version='1.0'?><!DOCTYPE FBType SYSTEM 'x.dtd'>"
                        "<!-- <a Name='No'> --><FBType Comment=\"> Name='No'\" Name = 'Pump'/>");
    put("lib/coded.fbt", "<FBType Name='F&#97;n'/>");
    put("lib/two.fb",
        "FUNCTION_BLOCK One END_FUNCTION_BLOCK function_block Two end_function_block");
    ASSERT_TEXT(source_of("VALVE"), "lib/.hidden one/other.FBT");
    ASSERT_TEXT(source_of("pump"), "lib/pump.xml");
    ASSERT_TEXT(source_of("Fan"), "lib/coded.fbt");
    ASSERT_TEXT(source_of("Two"), "lib/two.fb");
    ASSERT_TEXT(source_of("other"), "(none)");
    ASSERT_TEXT(source_of("Lost"), "(none)");
    ASSERT_TEXT(source_of("Notes"), "(none)");
    CU_ASSERT_PTR_NULL(pfb_catalog_find(&scope, "AdapterType", "Valve"));
    end(0, 0);
}

static void packages_decide_between_namesakes(void)
{
    begin();
    put_block("lib/a.fbt", "Valve", PACKAGE("plant::a") BODY);
    put_block("lib/b.fbt", "Valve", PACKAGE("plant::b") BODY);
    put_block("lib/c.fbt", "Pump", PACKAGE("plant::a") BODY);
    ASSERT_TEXT(source_of("PLANT::B::valve"), "lib/b.fbt");
    ASSERT_TEXT(source_of("Pump"), "lib/c.fbt");
    ASSERT_TEXT(source_of("moved::Pump"), "lib/c.fbt");
    ASSERT_TEXT(source_of("Valve"), "(none)");
    pfb_suggestion suggestion = {.typed = "Valve"};
    pfb_catalog_suggest(&scope, "FBType", &suggestion);
    ASSERT_TEXT(suggestion.text, "; say which: plant::a::Valve or plant::b::Valve");

    ask_from("own.fbt", PACKAGE("plant::b"));
    ASSERT_TEXT(source_of("Valve"), "lib/b.fbt");
    ask_from("all.fbt", IMPORT("plant::b::*"));
    ASSERT_TEXT(source_of("Valve"), "lib/b.fbt");
    ask_from("one.fbt", "<CompilerInfo packageName='plant::b'>"
                        "<Import declaration='plant::a::Valve'/></CompilerInfo>");
    ASSERT_TEXT(source_of("Valve"), "lib/a.fbt");
    ASSERT_TEXT(source_of("plant::b::Valve"), "lib/b.fbt");
    end(0, 0);
}

static void built_in_types_answer_to_every_package(void)
{
    begin();
    const pfb_node *cycle = pfb_catalog_find(&scope, "FBType", "E_CYCLE");
    CU_ASSERT_PTR_NOT_NULL(cycle);
    CU_ASSERT_PTR_EQUAL(pfb_catalog_find(&scope, "FBType", "iec61499::events::e_cycle"), cycle);
    CU_ASSERT_PTR_EQUAL(pfb_catalog_find(&scope, "FBType", "IEC61499.Standard.E_CYCLE"), cycle);
    CU_ASSERT_PTR_NULL(pfb_catalog_find(&scope, "AdapterType", "E_CYCLE"));
    end(0, 0);
}

static void a_body_wins_and_an_interface_gives_way(void)
{
    begin();
    put_block("lib/split.fbt", "E_SPLIT", BODY);
    put_block("lib/merge.fbt", "E_MERGE", "<FBNetwork/>");
    put_block("lib/pid.fbt", "PID", PACKAGE("pfb"));
    put_block("lib/ratio.fbt", "RATIO", BODY);
    put_block("lib/lamp.fbt", "Lamp", "");
    put_block("lib/sr.fbt", "E_SR", PACKAGE("mine") BODY);
    put("lib/timeout.adp", "<AdapterType Name='ATimeOut'><InterfaceList/></AdapterType>");
    ASSERT_TEXT(source_of("iec61499::events::E_SPLIT"), "lib/split.fbt");
    ASSERT_TEXT(source_of("E_MERGE"), "built-in type");
    ASSERT_TEXT(source_of("pfb::PID"), "(none)");
    CU_ASSERT_PTR_EQUAL(pfb_catalog_native(&scope, "pfb::PID"), &pfb_pid_type);
    ASSERT_TEXT(source_of("RATIO"), "lib/ratio.fbt");
    CU_ASSERT_PTR_NULL(pfb_catalog_native(&scope, "RATIO"));
    ASSERT_TEXT(source_of("Lamp"), "lib/lamp.fbt");
    ASSERT_TEXT(source_of("E_SR"), "lib/sr.fbt");
    ASSERT_TEXT(source_of("iec61499::events::E_SR"), "built-in type");
    ASSERT_TEXT(pfb_node_place(pfb_catalog_find(&scope, "AdapterType", "ATimeOut"), NULL).file,
                "lib/timeout.adp");

    scope.declaration = pfb_catalog_find(&scope, "FBType", "E_CYCLE");
    ASSERT_TEXT(source_of("E_SPLIT"), "built-in type");
    end(0, 0);
}

static void a_users_block_in_c_comes_first(void)
{
    begin();
    const pfb_block_type mine = pfb_pid_type;
    const pfb_block_type another = pfb_pid_type;
    pfb_catalog_add_native(&scope, &mine);
    CU_ASSERT_PTR_EQUAL(pfb_catalog_native(&scope, "pid"), &mine);
    pfb_catalog_add_native(&scope, &another);
    ASSERT_CONTAINS(scratch_messages(&scratch), "two blocks in C are called PID");
    end(1, 0);
}

static void a_named_file_wins_and_a_differing_copy_is_warned_of_once(void)
{
    begin();
    put_block("lib/a.fbt", "Valve", OTHER_BODY);
    put_block("lib/b.fbt", "Valve", "<VersionInfo Version='2'/>" BODY);
    put_block("named.fbt", "Valve", BODY);
    pfb_catalog_add_file(&scope, "named.fbt");
    ASSERT_TEXT(source_of("Valve"), "named.fbt");
    ASSERT_TEXT(source_of("Valve"), "named.fbt");
    ASSERT_CONTAINS(scratch_messages(&scratch), "lib/a.fbt:1:");
    ASSERT_CONTAINS(scratch_messages(&scratch), "Valve is declared differently at named.fbt:1");
    end(0, 1);
}

static void the_nearest_copy_is_used(void)
{
    begin();
    ASSERT_EQUAL(mkdir("lib/a", 0700) | mkdir("lib/b", 0700), 0);
    put_block("lib/a/v.fbt", "Valve", BODY);
    put_block("lib/b/v.fbt", "Valve", BODY);
    ask_from("lib/b/asker.fbt", "");
    ASSERT_TEXT(source_of("Valve"), "lib/b/v.fbt");
    end(0, 0);
}

static void a_bad_file_is_silent_until_it_matters(void)
{
    begin();
    put("lib/cut.fbt", "<FBType Name='E_SPLIT'><BasicFB>");
    put("lib/Empty.fbt", "<");
    put("lib/broken.sys", "<System");
    put("lib/page.xml", "<html>");
    put_block("lib/good.fbt", "Good", BODY);
    ASSERT_TEXT(source_of("Good"), "lib/good.fbt");
    ASSERT_TEXT(scratch_messages(&scratch), "");

    pfb_suggestion suggestion = {.typed = "pkg::Goot"};
    pfb_catalog_suggest(&scope, "FBType", &suggestion);
    pfb_catalog_suggest(&scope, "FBType", &suggestion);
    ASSERT_TEXT(suggestion.text, "; did you mean Good?");
    ASSERT_CONTAINS(scratch_messages(&scratch), "lib/Empty.fbt: warning: types in it may");
    ASSERT_EQUAL(scratch.report.errors, 0);

    source_of("E_SPLIT");
    ASSERT_CONTAINS(scratch_messages(&scratch), "lib/cut.fbt:1:");
    const unsigned long errors = scratch.report.errors;
    CU_ASSERT(errors > 0);
    source_of("E_SPLIT");
    end(errors, 1);
}

static void a_file_is_read_once_and_its_faults_count_when_it_is_named(void)
{
    begin();
    put("lib/bad.fb", "FUNCTION_BLOCK Bad VAR_INPUT x INT; END_VAR END_FUNCTION_BLOCK");
    put_block("lib/good.fbt", "Good", BODY);
    const pfb_node *type = pfb_catalog_find(&scope, "FBType", "Good");
    const pfb_node *file = pfb_catalog_add_file(&scope, "./lib/../lib/good.fbt");
    CU_ASSERT(type && pfb_node_child(file, NULL, NULL) == type);
    CU_ASSERT_PTR_NULL(pfb_node_child(file, type, NULL));
    ASSERT_EQUAL(scratch.report.errors, 0);

    pfb_catalog_add_file(&scope, "lib/bad.fb");
    const unsigned long errors = scratch.report.errors;
    CU_ASSERT(errors > 0);
    ASSERT_CONTAINS(scratch_messages(&scratch), "lib/bad.fb:1:");
    pfb_catalog_add_file(&scope, "lib/bad.fb");
    source_of("Bad");
    end(errors, 0);
}

static void what_is_missing_is_reported(void)
{
    begin();
    CU_ASSERT_FALSE(pfb_catalog_add_folder(&scope, "nowhere"));
    ASSERT_CONTAINS(scratch_messages(&scratch), "nowhere: error: cannot read this folder");
    CU_ASSERT_PTR_NULL(pfb_catalog_add_file(&scope, "nothing.fbt"));
    end(2, 0);
}

static void declarations_keep_their_numbers(void)
{
    begin();
    put("lib/a.gcf", "<GlobalConstants Name='A'/>");
    put("b.gcf", "<GlobalConstants Name='B'/>");
    const pfb_node *first = pfb_catalog_at(&scope, "GlobalConstants", 0);
    ASSERT_TEXT(pfb_node_text(first, "Name"), "A");
    CU_ASSERT_PTR_NULL(pfb_catalog_at(&scope, "GlobalConstants", 1));
    pfb_catalog_add_file(&scope, "b.gcf");
    CU_ASSERT_PTR_EQUAL(pfb_catalog_at(&scope, "GlobalConstants", 0), first);
    ASSERT_TEXT(pfb_node_text(pfb_catalog_at(&scope, "GlobalConstants", 1), "Name"), "B");
    end(0, 0);
}

enum {
    LIST_SIZE = 256
};

static void list_path(void *list, const char *path)
{
    const size_t used = strlen(list);
    snprintf((char *)list + used, LIST_SIZE - used, "%s ", path);
}

static void a_walk_is_ordered_and_survives_loops_and_pipes(void)
{
    begin();
    ASSERT_EQUAL(mkdir("lib/b", 0700) | symlink("..", "lib/b/up") | mkfifo("lib/p.fbt", 0600), 0);
    put("lib/c.SUB", "");
    put("lib/b/x.sys", "");
    put("lib/a.fboot", "");
    put("lib/pom.xml", "<project/>");
    put("lib/plant.xml", "<System Name='S'/>");
    char list[LIST_SIZE] = "";
    CU_ASSERT(pfb_each_file("lib/", pfb_is_iec_61499_file, list_path, list, &scratch.report));
    ASSERT_TEXT(list, "lib/a.fboot lib/b/x.sys lib/c.SUB lib/plant.xml ");
    end(0, 0);
}

CU_TestInfo unit_tests[] = {TEST(types_are_found_by_declared_name_in_any_case),
                            TEST(packages_decide_between_namesakes),
                            TEST(built_in_types_answer_to_every_package),
                            TEST(a_body_wins_and_an_interface_gives_way),
                            TEST(a_users_block_in_c_comes_first),
                            TEST(a_named_file_wins_and_a_differing_copy_is_warned_of_once),
                            TEST(the_nearest_copy_is_used),
                            TEST(a_bad_file_is_silent_until_it_matters),
                            TEST(a_file_is_read_once_and_its_faults_count_when_it_is_named),
                            TEST(what_is_missing_is_reported),
                            TEST(declarations_keep_their_numbers),
                            TEST(a_walk_is_ordered_and_survives_loops_and_pipes),
                            CU_TEST_INFO_NULL};
