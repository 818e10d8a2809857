#include "runtime/library/library.h"
#include "runtime/types/catalog.h"
#include "runtime/types/class.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/unit.h"

#include <pfb/pid.h>

#include <string.h>

// clang-format off
#define IN(tag, content) "<" tag ">" content "</" tag ">"
#define NAMED(tag, name, content) "<" tag " Name='" name "'>" content "</" tag ">"
#define VAR(name, type, value) \
    "<VarDeclaration Name='" name "' Type='" type "' InitialValue='" value "'/>"
#define WITH(name) "<With Var='" name "'/>"
#define BLOCK(name, interface, body) NAMED("FBType", name, IN("InterfaceList", interface) body)
#define HOLDER(name, internal) BLOCK(name, "", IN("SimpleFB", IN("InternalVars", internal)))
// clang-format on

static scratch_folder scratch;
static pfb_scope scope;

static void begin(void)
{
    scratch_enter(&scratch);
    scope = pfb_scope_new(&scratch.report);
}

static void end(unsigned long errors, unsigned long warnings)
{
    if (!ASSERT_EQUAL(scratch.report.errors, errors) ||
        !ASSERT_EQUAL(scratch.report.warnings, warnings))
        fputs(scratch_messages(&scratch), stderr);
    pfb_scope_free(&scope);
    scratch_leave(&scratch);
}

static const pfb_node *declare(const char *xml)
{
    static unsigned count;
    char path[32];
    snprintf(path, sizeof path, "%u.xml", count++);
    scratch_write(path, xml, strlen(xml));
    const pfb_node *node = pfb_node_child(pfb_catalog_add_file(&scope, path), NULL, NULL);
    CU_ASSERT_PTR_NOT_NULL_FATAL(node);
    return node;
}

static const pfb_class *sound(const pfb_class *class_)
{
    if (!class_)
        fputs(scratch_messages(&scratch), stderr);
    CU_ASSERT_PTR_NOT_NULL_FATAL(class_);
    return class_;
}

static const pfb_class *class_of(const char *xml)
{
    return sound(pfb_class_of_declaration(&scope, declare(xml)));
}

static const pfb_class *named(const char *name)
{
    return pfb_class_named(&scope, name, (pfb_place){0});
}

static const pfb_class *instance_of(const char *xml)
{
    char text[1024];
    snprintf(text, sizeof text, NAMED("SubAppType", "Outer", IN("SubAppNetwork", "%s")), xml);
    const pfb_node *network = pfb_node_child(declare(text), NULL, "SubAppNetwork");
    return pfb_class_of_instance(&scope, pfb_node_child(network, NULL, NULL));
}

static void assert_refused(const char *xml, const char *message)
{
    CU_ASSERT_PTR_NULL(pfb_class_of_declaration(&scope, declare(xml)));
    ASSERT_CONTAINS(scratch_messages(&scratch), message);
}

static const pfb_variable *variable(const pfb_class *class_, const char *name)
{
    const uint32_t index = pfb_class_variable(class_, name);
    CU_ASSERT_FATAL(index != PFB_NONE);
    return &class_->variables[index];
}

static int16_t int_at(const pfb_class *class_, uint32_t offset)
{
    int16_t value = 0;
    memcpy(&value, class_->initial + offset, sizeof value);
    return value;
}

static int16_t initial_int(const pfb_class *class_, const char *name)
{
    return int_at(class_, variable(class_, name)->offset);
}

// clang-format off
static const char mixed[] = BLOCK("Mixed",
    IN("EventInputs", "<Event Name='INIT' Type='EInit'/>"
                      "<Event Name='REQ' Type='Event'>" WITH("B") WITH("a") WITH("b") "</Event>")
    IN("EventOutputs", NAMED("Event", "CNF", WITH("a") WITH("reg")))
    IN("InputVars", VAR("a", "BOOL", "TRUE") VAR("b", "LREAL", "") VAR("req", "INT", "-7"))
    IN("OutputVars", VAR("d", "SINT", ""))
    IN("InOutVars", VAR("e", "REAL", "")),
    IN("BasicFB", IN("InternalVars", VAR("f", "INT", "top"))
                  IN("InternalConstVars", VAR("top", "INT", "16#10"))));

static const char link_adapter[] = NAMED("AdapterType", "Link", IN("InterfaceList",
    IN("EventInputs", NAMED("Event", "ASK", WITH("q")))
    IN("EventOutputs", NAMED("Event", "TELL", WITH("r")))
    IN("InputVars", VAR("q", "INT", "3"))
    IN("OutputVars", VAR("r", "INT", ""))));

static const char both_ends[] = BLOCK("Ends",
    IN("InputVars", VAR("own", "INT", ""))
    IN("Sockets", "<AdapterDeclaration Name='s' Type='Link'><Parameter Name='q' Value='9'/>"
                  "</AdapterDeclaration>")
    IN("Plugs", "<AdapterDeclaration Name='p' Type='Link'/>"), "");

static const char adder[] = BLOCK("Sum3",
    IN("EventInputs", "<Event Name='REQ'/>") IN("EventOutputs", "<Event Name='CNF'/>")
    IN("InputVars", VAR("IN1", "REAL", "") VAR("IN2", "REAL", "") VAR("IN3", "ANY_NUM", ""))
    IN("OutputVars", VAR("OUT", "REAL", "")),
    "<Attribute Name='eclipse4diac::core::GenericClassName' Value=\"'GEN_ADD'\"/>");
// clang-format on

static void variables_are_packed_and_start_as_declared(void)
{
    begin();
    const pfb_class *class_ = class_of(mixed);
    ASSERT_EQUAL(class_->body, PFB_BODY_CODE);
    ASSERT_EQUAL(class_->size, 24); /* 8 + 4 + 3 * 2 + 2 for the chart + 2 * 1 is 22 */
    bool taken[24] = {0};
    taken[class_->state_offset] = taken[class_->state_offset + 1] = true;
    for (uint32_t i = 0; i < class_->variable_count; i++) {
        const pfb_variable *each = &class_->variables[i];
        ASSERT_EQUAL(each->offset % each->type->alignment, 0);
        for (uint32_t at = each->offset; at < each->offset + each->type->size; at++) {
            CU_ASSERT_FALSE(taken[at]);
            taken[at] = true;
        }
    }
    ASSERT_EQUAL(class_->initial[variable(class_, "A")->offset], 1);
    ASSERT_EQUAL(initial_int(class_, "req"), -7);
    ASSERT_EQUAL(initial_int(class_, "f"), 16);
    ASSERT_EQUAL(int_at(class_, class_->state_offset), 0);
    ASSERT_EQUAL(variable(class_, "e")->section, PFB_SECTION_IN_OUT);
    ASSERT_EQUAL(variable(class_, "top")->section, PFB_SECTION_CONSTANT);
    CU_ASSERT_PTR_EQUAL(named("MIXED"), class_);
    end(0, 2);
}

static void with_lists_hold_each_variable_of_their_side_once(void)
{
    begin();
    const pfb_class *class_ = class_of(mixed);
    ASSERT_EQUAL(pfb_class_input(class_, "req"), 1);
    ASSERT_EQUAL(pfb_class_output(class_, "req"), PFB_NONE);
    ASSERT_TEXT(class_->inputs[0].type, "EInit");
    ASSERT_TEXT(class_->inputs[1].type, "");
    ASSERT_EQUAL(class_->inputs[1].with_count, 2);
    ASSERT_EQUAL(class_->inputs[1].with[0], 1);
    ASSERT_EQUAL(class_->outputs[0].with_count, 0);
    CU_ASSERT(variable(class_, "a")->is_sampled && !variable(class_, "req")->is_sampled);
    ASSERT_CONTAINS(scratch_messages(&scratch), "WITH names reg, which is no output of Mixed");
    end(0, 2);
}

static void a_socket_mirrors_its_adapter_and_a_plug_does_not(void)
{
    begin();
    const pfb_node *type = declare(link_adapter);
    const pfb_class *class_ = class_of(both_ends);
    ASSERT_EQUAL(class_->body, PFB_BODY_NONE);
    ASSERT_EQUAL(variable(class_, "p.q")->section, PFB_SECTION_INPUT);
    ASSERT_EQUAL(variable(class_, "p.r")->section, PFB_SECTION_OUTPUT);
    ASSERT_EQUAL(variable(class_, "s.q")->section, PFB_SECTION_OUTPUT);
    ASSERT_EQUAL(variable(class_, "s.r")->section, PFB_SECTION_INPUT);
    ASSERT_EQUAL(initial_int(class_, "p.q"), 3);
    ASSERT_EQUAL(initial_int(class_, "s.q"), 9);
    ASSERT_TEXT(class_->inputs[0].name, "p.ASK");
    ASSERT_TEXT(class_->inputs[1].name, "s.TELL");
    ASSERT_EQUAL(class_->inputs[1].with[0], pfb_class_variable(class_, "s.r"));
    ASSERT_EQUAL(pfb_class_output(class_, "S.ask"), 1);
    ASSERT_EQUAL(class_->outputs[1].with[0], pfb_class_variable(class_, "s.q"));
    ASSERT_EQUAL(pfb_class_adapter(class_, "P"), 0);
    CU_ASSERT(class_->adapters[0].is_plug && !class_->adapters[1].is_plug);
    CU_ASSERT_PTR_EQUAL(class_->adapters[1].type, type);
    end(0, 0);
}

static void internal_blocks_lie_within_their_owner(void)
{
    begin();
    const pfb_class *lag = class_of(BLOCK("Lag", IN("InputVars", VAR("k", "INT", "5")), ""));
    const pfb_class *class_ = class_of(HOLDER(
        "Owner",
        VAR("flag", "BOOL", "")
            VAR("a", "Lag", "") "<FB Name='b' Type='Lag'><Parameter Name='k' Value='6'/></FB>"));
    CU_ASSERT_PTR_EQUAL(variable(class_, "a")->block, lag);
    ASSERT_EQUAL(variable(class_, "b")->section, PFB_SECTION_BLOCK);
    ASSERT_EQUAL(class_->size, 24);
    ASSERT_EQUAL(initial_int(class_, "a"), 5);
    ASSERT_EQUAL(initial_int(class_, "b"), 6);
    end(0, 0);
}

static void recursion_and_endless_growth_are_refused(void)
{
    begin();
    declare(HOLDER("Egg", VAR("x", "Hen", "")));
    assert_refused(HOLDER("Hen", "<FB Name='x' Type='Egg'/>"), "Hen would hold itself");
    declare(HOLDER("T0", VAR("x", "LREAL", "")));
    for (int i = 1; i <= 40; i++) {
        char text[512];
        snprintf(text, sizeof text, HOLDER("T%d", VAR("x", "T%d", "")), i, i - 1);
        declare(text);
    }
    CU_ASSERT_PTR_NULL(named("T40"));
    ASSERT_CONTAINS(scratch_messages(&scratch), "nested more than 32 deep");
#define HUGE_VAR(name) VAR(name, "ARRAY[1..2000000] OF LINT", "")
    assert_refused(
        HOLDER("Big", HUGE_VAR("a") HUGE_VAR("b") HUGE_VAR("c") HUGE_VAR("d") HUGE_VAR("e")),
        "Big is too large");
    end(3, 0);
}

static void each_fault_is_reported_once(void)
{
    begin();
    assert_refused(HOLDER("A", VAR("x", "INT", "") VAR("X", "INT", "")),
                   "X is declared twice in A");
    assert_refused(HOLDER("B", VAR("x", "SINT", "300")), "x cannot start so");
    assert_refused(HOLDER("C", VAR("x", "ITN", "")), "ITN");
    assert_refused(HOLDER("D", VAR("x", "F_ADD", "")), "x has generic pins");
    assert_refused(BLOCK("E", IN("EventInputs", "<Event Name='GO'/><Event Name='GO'/>"), ""),
                   "GO is declared twice in E");
    for (int i = 0; i < 3; i++)
        CU_ASSERT(!named("A") && !named("B") && !named("E_CYKLE"));
    ASSERT_CONTAINS(scratch_messages(&scratch),
                    "no block type called E_CYKLE; did you mean E_CYCLE");
    declare(HOLDER("E_CYKLE", ""));
    CU_ASSERT_PTR_NOT_NULL(named("E_CYKLE"));
    end(6, 0);
}

static void the_same_types_give_the_same_specialisation(void)
{
    begin();
    const pfb_class *generic =
        class_of(BLOCK("G", IN("InputVars", VAR("on", "BOOL", "") VAR("x", "ANY_NUM", "12")), ""));
    CU_ASSERT(generic->is_generic);
    const pfb_datatype *types[] = {NULL, pfb_elementary(PFB_FORM_INT)};
    const pfb_class *of_int = sound(pfb_class_specialise(&scope, generic, types));
    CU_ASSERT_FALSE(of_int->is_generic);
    ASSERT_EQUAL(initial_int(of_int, "x"), 12);
    types[0] = pfb_elementary(PFB_FORM_TIME);
    CU_ASSERT_PTR_EQUAL(pfb_class_specialise(&scope, generic, types), of_int);
    types[1] = pfb_elementary(PFB_FORM_LREAL);
    ASSERT_EQUAL(sound(pfb_class_specialise(&scope, generic, types))->size, 16);
    types[1] = pfb_elementary(PFB_FORM_STRING);
    CU_ASSERT_PTR_NULL(pfb_class_specialise(&scope, generic, types));
    ASSERT_CONTAINS(scratch_messages(&scratch), "x of G is ANY_NUM, so it cannot be STRING");
    end(1, 0);
}

static void each_kind_of_declaration_has_its_body(void)
{
    begin();
    ASSERT_EQUAL(class_of(BLOCK("C", "", "<FBNetwork/>"))->body, PFB_BODY_COMPOSITE);
    const pfb_class *resource =
        class_of(NAMED("ResourceType", "R", VAR("n", "INT", "4") "<FBNetwork/>"));
    ASSERT_EQUAL(resource->body, PFB_BODY_SUBAPPLICATION);
    ASSERT_EQUAL(variable(resource, "n")->section, PFB_SECTION_INPUT);
    ASSERT_EQUAL(class_of(NAMED("DeviceType", "D", ""))->body, PFB_BODY_NONE);
    const pfb_class *function = class_of(NAMED(
        "Function", "F",
        IN("InterfaceList", IN("OutputVars", VAR("", "INT", ""))) IN("FunctionBody", "<ST/>")));
    ASSERT_EQUAL(function->body, PFB_BODY_CODE);
    ASSERT_EQUAL(pfb_class_variable(function, ""), 0);
    const pfb_class *inner = sound(instance_of(
        NAMED("SubApp", "S",
              IN("SubAppInterfaceList",
                 IN("SubAppEventInputs", "<SubAppEvent Name='GO'/>")) "<SubAppNetwork/>")));
    CU_ASSERT(inner->body == PFB_BODY_SUBAPPLICATION && inner->network);
    ASSERT_EQUAL(pfb_class_input(inner, "GO"), 0);

    const pfb_class *delay = sound(named("E_DELAY"));
    CU_ASSERT_FATAL(delay->body == PFB_BODY_SERVICE && delay->is_builtin);
    ASSERT_EQUAL(delay->state_offset, 8); /* after DT */
    CU_ASSERT(delay->state_offset + delay->service->state_size <= delay->size);
    end(0, 0);
}

static void a_namespace_chooses_between_namesakes(void)
{
    begin();
    declare("<FBType Name='V' Namespace='Main'/>");
    const pfb_class *other = class_of("<FBType Name='V' Namespace='Lib.Valves'/>");
    CU_ASSERT_PTR_EQUAL(instance_of("<FB Name='x' Type='V' Namespace='Lib.Valves'/>"), other);
    CU_ASSERT_PTR_NULL(instance_of("<FB Name='x' Type='V'/>"));
    ASSERT_CONTAINS(scratch_messages(&scratch), "say which: Main::V or Lib.Valves::V");
    end(1, 0);
}

static void members_of_families_keep_their_stated_types(void)
{
    begin();
    declare(adder);
    const pfb_class *sum = sound(named("Sum3"));
    CU_ASSERT(sum->is_builtin && sum->is_generic && sum->body == PFB_BODY_CODE);
    ASSERT_TEXT(variable(sum, "IN2")->type->name, "REAL");
    CU_ASSERT(pfb_is_generic(variable(sum, "IN3")->type));

    const pfb_class *hashed =
        sound(instance_of("<FB Name='x' Type='ADD_0123456789ABCDEF'><Attribute "
                          "Name='Configuration.GenericFBType.InterfaceParams' "
                          "Value='Some.Library#CNT:=3;IN${CNT}:INT,LREAL'/></FB>"));
    ASSERT_TEXT(variable(hashed, "IN1")->type->name, "INT");
    ASSERT_TEXT(variable(hashed, "IN3")->type->name, "LREAL");

#define MOVE(type) "<FB Name='x' Type='F_MOVE'><Attribute Name='DataType' Value='" type "'/></FB>"
    const pfb_class *move = sound(instance_of(MOVE("INT")));
    ASSERT_TEXT(variable(move, "OUT")->type->name, "INT");
    ASSERT_TEXT(variable(sound(instance_of(MOVE("REAL"))), "OUT")->type->name, "REAL");
    CU_ASSERT_PTR_EQUAL(instance_of(MOVE("INT")), move);
    end(0, 0);
}

static void blocks_in_c_have_a_variable_for_each_parameter(void)
{
    begin();
    for (size_t i = 0; i < pfb_builtin_type_count; i++) {
        const pfb_block_type *type = pfb_builtin_types[i];
        const pfb_class *class_ = sound(named(type->name));
        CU_ASSERT(class_->native == type && class_->size % 8 == 0 && class_->size >= type->size);
        ASSERT_EQUAL(class_->inputs[1].with_count + class_->outputs[1].with_count,
                     pfb_parameter_count(type));
    }
    const pfb_class *pid = sound(pfb_class_of_native(&scope, &pfb_pid_type));
    CU_ASSERT_PTR_EQUAL(named("pid"), pid);
    ASSERT_EQUAL(pfb_class_variable(pid, "mode"), PFB_INDEX_MODE);
    ASSERT_EQUAL(variable(pid, "MODE")->section, PFB_SECTION_INPUT);
    ASSERT_EQUAL(variable(pid, "ACTUAL_MODE")->section, PFB_SECTION_OUTPUT);
    ASSERT_EQUAL(variable(pid, "MODE")->offset,
                 pfb_parameter_at(&pfb_pid_type, PFB_INDEX_MODE)->offset);
    ASSERT_TEXT(pid->inputs[pfb_class_input(pid, "INIT")].type, "EInit");
    ASSERT_EQUAL(pfb_class_output(pid, "CNF"), 1);
    end(0, 0);
}

CU_TestInfo unit_tests[] = {TEST(variables_are_packed_and_start_as_declared),
                            TEST(with_lists_hold_each_variable_of_their_side_once),
                            TEST(a_socket_mirrors_its_adapter_and_a_plug_does_not),
                            TEST(internal_blocks_lie_within_their_owner),
                            TEST(recursion_and_endless_growth_are_refused),
                            TEST(each_fault_is_reported_once),
                            TEST(the_same_types_give_the_same_specialisation),
                            TEST(each_kind_of_declaration_has_its_body),
                            TEST(a_namespace_chooses_between_namesakes),
                            TEST(members_of_families_keep_their_stated_types),
                            TEST(blocks_in_c_have_a_variable_for_each_parameter),
                            CU_TEST_INFO_NULL};
