#include <pfb/component.h>
#include <pfb/table.h>

#include "blocks/exponential.h"
#include "tests/support/unit.h"

#include <math.h>
#include <stdio.h>

#define HIGH (PFB_GOOD | PFB_HIGH_LIMITED)
#define LOW (PFB_GOOD | PFB_LOW_LIMITED)
#define FIXED (PFB_GOOD | PFB_CONSTANT)
#define NO_ROOT (PFB_UNCERTAIN_OUT_OF_RANGE | PFB_LOW_LIMITED)

enum {
    LAST = 77
};

/* After an execution that gave LAST. The third input is 10. */
static pfb_component_math calculated(uint8_t operation, pfb_analog a, pfb_analog b)
{
    pfb_component_math math;
    pfb_component_math_init(&math);
    math.in[0] = good(LAST);
    math.in[1] = good(0);
    pfb_component_math_execute(&math, 1);
    math.operation = operation;
    math.in[0] = a;
    math.in[1] = b;
    math.in[2] = good(10);
    pfb_component_math_execute(&math, 1);
    return math;
}

static void each_operation_and_exception_has_its_result(void)
{
    static const struct {
        uint8_t operation;
        float a, b, result;
        pfb_status status;
        uint8_t exception;
    } cases[] = {
        {PFB_MATH_ADD, 2, 3, 5, PFB_GOOD, 0},
        {PFB_MATH_SUBTRACT, 2, 3, -1, PFB_GOOD, 0},
        {PFB_MATH_MULTIPLY, 2, -3, -6, PFB_GOOD, 0},
        {PFB_MATH_DIVIDE, 3, 2, 1.5f, PFB_GOOD, 0},
        {PFB_MATH_POWER, -3, 3, -27, PFB_GOOD, 0},
        {PFB_MATH_POWER, 2, -2, 0.25f, PFB_GOOD, 0},
        {PFB_MATH_POWER, 0, 1.5f, 0, PFB_GOOD, 0},
        {PFB_MATH_POWER, 0, 0, 1, PFB_GOOD, 0},
        {PFB_MATH_POWER, -1, 101, -1, PFB_GOOD, 0},
        {PFB_MATH_POWER, -1, 3e38f, 1, PFB_GOOD, 0},
        {PFB_MATH_MINIMUM, 2, -3, -3, PFB_GOOD, 0},
        {PFB_MATH_MAXIMUM, 2, -3, 2, PFB_GOOD, 0},
        {PFB_MATH_LIMIT, 5, 1, 5, PFB_GOOD, 0},
        {PFB_MATH_LIMIT, 0, 1, 1, LOW, 0},
        {PFB_MATH_LIMIT, 11, 1, 10, HIGH, 0},
        {PFB_MATH_SQUARE_ROOT, 16, NAN, 4, PFB_GOOD, 0},
        {PFB_MATH_ABSOLUTE, -2, NAN, 2, PFB_GOOD, 0},
        {PFB_MATH_EXP, 0, NAN, 1, PFB_GOOD, 0},
        {PFB_MATH_EXP, -3e38f, NAN, 0, PFB_GOOD, 0},
        {PFB_MATH_LN, 1, NAN, 0, PFB_GOOD, 0},
        {PFB_MATH_ADD, 1, NAN, LAST, PFB_BAD, 0},
        {PFB_MATH_DIVIDE, 1, 0, LAST, PFB_BAD, PFB_EXCEPTION_DIVISION_BY_ZERO},
        {PFB_MATH_DIVIDE, 0, -0.0f, LAST, PFB_BAD, PFB_EXCEPTION_DIVISION_BY_ZERO},
        {PFB_MATH_POWER, 0, -1, LAST, PFB_BAD, PFB_EXCEPTION_DIVISION_BY_ZERO},
        {PFB_MATH_SQUARE_ROOT, -4, 0, 0, NO_ROOT, PFB_EXCEPTION_NEGATIVE_ROOT},
        {PFB_MATH_ADD, 3e38f, 3e38f, LAST, PFB_BAD, PFB_EXCEPTION_OVERFLOW},
        {PFB_MATH_DIVIDE, 1, 1e-44f, LAST, PFB_BAD, PFB_EXCEPTION_OVERFLOW},
        {PFB_MATH_EXP, 88.8f, 0, LAST, PFB_BAD, PFB_EXCEPTION_OVERFLOW},
        {PFB_MATH_POWER, 10, 3e38f, LAST, PFB_BAD, PFB_EXCEPTION_OVERFLOW},
        {PFB_MATH_POWER, -8, 0.5f, LAST, PFB_BAD, PFB_EXCEPTION_UNDEFINED},
        {PFB_MATH_LN, 0, 0, LAST, PFB_BAD, PFB_EXCEPTION_UNDEFINED},
        {PFB_MATH_LIMIT, 5, 11, LAST, PFB_BAD, PFB_EXCEPTION_UNDEFINED},
    };
    for (size_t i = 0; i < PFB_COUNT(cases); i++) {
        const pfb_component_math math =
            calculated(cases[i].operation, good(cases[i].a), good(cases[i].b));
        ASSERT_NEAR(math.out.value, cases[i].result, 0);
        ASSERT_EQUAL(math.out.status, cases[i].status);
        ASSERT_EQUAL(math.exception, cases[i].exception);
        ASSERT_EQUAL(math.block.error != 0, cases[i].status == PFB_BAD);
    }
}

static void quality_and_limits_pass_through_arithmetic(void)
{
    static const struct {
        uint8_t operation;
        pfb_analog a, b;
        pfb_status status;
    } cases[] = {
        {PFB_MATH_ADD, {1, PFB_GOOD_CRITICAL_ALARM}, {1, PFB_GOOD_CASCADE}, PFB_GOOD},
        {PFB_MATH_ADD, {1, PFB_GOOD}, {1, PFB_UNCERTAIN_SUBSTITUTE}, PFB_UNCERTAIN_SUBSTITUTE},
        {PFB_MATH_ADD, {1, PFB_UNCERTAIN_SIMULATED}, {1, PFB_UNCERTAIN}, PFB_UNCERTAIN},
        {PFB_MATH_MINIMUM, {1, PFB_UNCERTAIN}, {2, PFB_BAD_SENSOR_FAILURE}, PFB_BAD_SENSOR_FAILURE},
        {PFB_MATH_ADD, {1, HIGH}, {1, PFB_GOOD}, HIGH},
        {PFB_MATH_ADD, {1, FIXED}, {1, PFB_GOOD}, PFB_GOOD},
        {PFB_MATH_ADD, {1, FIXED}, {1, FIXED}, FIXED},
        {PFB_MATH_SUBTRACT, {1, FIXED}, {1, HIGH}, LOW},
        {PFB_MATH_SUBTRACT, {1, HIGH}, {1, HIGH}, PFB_GOOD},
        {PFB_MATH_MULTIPLY, {1, HIGH}, {-2, PFB_GOOD}, LOW},
        {PFB_MATH_DIVIDE, {1, PFB_GOOD}, {2, HIGH}, LOW},
        {PFB_MATH_POWER, {-2, HIGH}, {2, PFB_GOOD}, LOW},
        {PFB_MATH_MINIMUM, {1, FIXED}, {2, PFB_GOOD}, HIGH},
    };
    for (size_t i = 0; i < PFB_COUNT(cases); i++)
        ASSERT_EQUAL(calculated(cases[i].operation, cases[i].a, cases[i].b).out.status,
                     cases[i].status);
}

static void a_starting_value_is_a_constant_and_manual_holds(void)
{
    const pfb_block_type *type = &pfb_component_math_type;
    pfb_component_math math;
    pfb_component_math_init(&math);
    math.in[0] = good(1);
    pfb_component_math_execute(&math, 1);
    ASSERT_EQUAL(math.out.status, PFB_BAD_NOT_CONNECTED);
    ASSERT_EQUAL(
        pfb_preset(type, &math.block, pfb_parameter_index(type, "IN_VALUE_2"), pfb_real(4)),
        PFB_OK);
    pfb_component_math_execute(&math, 1);
    ASSERT_NEAR(math.out.value, 5, 0);
    math.block.mode = PFB_MODE_MAN;
    ASSERT_EQUAL(write_named(type, &math.block, "OUT_VALUE", pfb_real(9)), PFB_OK);
    pfb_component_math_execute(&math, 1);
    ASSERT_NEAR(math.out.value, 9, 0);
    ASSERT_EQUAL(math.out.status, FIXED);
}

static void exponentials_match_the_c_library_in_double_precision(void)
{
    uint64_t seed = 1;
    double worst[3] = {0};
    for (unsigned i = 0; i < 100000; i++) {
        const float x = random_between(&seed, -87, 88.7f);
        const float y =
            i % 2 ? expf(random_between(&seed, -103, 88.7f)) : random_between(&seed, 0.5f, 0.999f);
        const float base = expf(random_between(&seed, -7, 7));
        const float exponent = i % 2 ? random_between(&seed, -4, 4) : (float)(i % 9) - 4;
        const double errors[] = {
            (double)pfb_exp(x) / exp((double)x) - 1, (double)pfb_ln(y) / log((double)y) - 1,
            (double)pfb_power(base, exponent) / pow((double)base, (double)exponent) - 1};
        for (unsigned k = 0; k < 3; k++)
            if (isnan(errors[k]) || fabs(errors[k]) > worst[k])
                worst[k] = fabs(errors[k]);
    }
    printf("\nrelative error: exp %.2g, ln %.2g, power %.2g\n", worst[0], worst[1], worst[2]);
    ASSERT_NEAR(worst[0], 0, 3e-7);
    ASSERT_NEAR(worst[1], 0, 3e-7);
    ASSERT_NEAR(worst[2], 0, 5e-6);
}

static void comparisons_switch_once_within_the_hysteresis(void)
{
    static const float inputs[] = {40, 50, 51, 49, 48, 47, 50, 52, 53, 54, 52};
    static const char *const results[] = {
        [PFB_COMPARE_GREATER] = "00110001111", [PFB_COMPARE_GREATER_OR_EQUAL] = "01111011111",
        [PFB_COMPARE_LESS] = "11111110000",    [PFB_COMPARE_LESS_OR_EQUAL] = "11111111000",
        [PFB_COMPARE_EQUAL] = "01111111100",   [PFB_COMPARE_NOT_EQUAL] = "10000000011",
    };
    for (size_t operation = 0; operation < PFB_COUNT(results); operation++) {
        pfb_component_compare compare;
        pfb_component_compare_init(&compare);
        compare.operation = (uint8_t)operation;
        compare.hysteresis = 2;
        compare.tolerance = 1;
        compare.in[1] = good(50);
        char got[PFB_COUNT(inputs) + 1] = "";
        for (size_t i = 0; i < PFB_COUNT(inputs); i++) {
            compare.in[0] = good(inputs[i]);
            pfb_component_compare_execute(&compare, 1);
            ASSERT_EQUAL(compare.out.status, PFB_GOOD);
            compare.in[0] = (pfb_analog){1000, PFB_BAD_SENSOR_FAILURE};
            pfb_component_compare_execute(&compare, 1);
            ASSERT_EQUAL(compare.out.status, PFB_BAD_SENSOR_FAILURE);
            got[i] = compare.out.value ? '1' : '0';
        }
        ASSERT_TEXT(got, results[operation]);
    }
}

static void only_the_condition_and_the_chosen_value_count(void)
{
    pfb_component_select selection;
    pfb_component_select_init(&selection);
    selection.if_true = (pfb_analog){3, HIGH};
    selection.condition = (pfb_discrete){true, PFB_GOOD};
    pfb_component_select_execute(&selection, 1);
    ASSERT_EQUAL(selection.out.status, HIGH);
    selection.condition.value = false;
    pfb_component_select_execute(&selection, 1);
    ASSERT_EQUAL(selection.out.status, PFB_BAD_NOT_CONNECTED);
    selection.if_false = good(4);
    selection.condition.status = PFB_BAD_DEVICE_FAILURE;
    pfb_component_select_execute(&selection, 1);
    ASSERT_EQUAL(selection.out.status, PFB_BAD_DEVICE_FAILURE);
    ASSERT_NEAR(selection.out.value, 3, 0);
    selection.condition.status = PFB_UNCERTAIN;
    pfb_component_select_execute(&selection, 1);
    ASSERT_EQUAL(selection.out.status, PFB_UNCERTAIN);
    ASSERT_NEAR(selection.out.value, 4, 0);
}

static bool gate(unsigned operation, unsigned bits, unsigned all)
{
    if (operation == PFB_LOGIC_NOT)
        return !(bits & 1);
    if (operation == PFB_LOGIC_XOR)
        return (bits ^ bits >> 1 ^ bits >> 2 ^ bits >> 3) & 1;
    return operation == PFB_LOGIC_AND ? bits == all : bits != 0;
}

/* Whether the result is the same whatever the doubted inputs really are. */
static bool settled(unsigned operation, unsigned bits, unsigned all, unsigned doubted)
{
    for (unsigned flips = 0; flips <= all; flips++)
        if (gate(operation, bits ^ (flips & doubted), all) != gate(operation, bits, all))
            return false;
    return true;
}

static void try_gate(unsigned operation, unsigned count, unsigned pattern)
{
    static const pfb_status qualities[] = {PFB_BAD, PFB_UNCERTAIN, PFB_GOOD};
    pfb_component_logic logic;
    pfb_component_logic_init(&logic);
    logic.operation = (uint8_t)operation;
    logic.use_third = count > 2;
    logic.use_fourth = count > 3;
    unsigned bits = 0;
    unsigned with_quality[3] = {0};
    for (unsigned i = 0; i < count; i++, pattern /= 6) {
        logic.in[i] = (pfb_discrete){pattern % 2 != 0, qualities[pattern % 6 / 2]};
        bits |= pattern % 2 << i;
        with_quality[pattern % 6 / 2] |= 1U << i;
    }
    pfb_component_logic_execute(&logic, 1);
    const unsigned all = (1U << count) - 1;
    const bool usable = settled(operation, bits, all, with_quality[0]);
    const bool sure = settled(operation, bits, all, with_quality[0] | with_quality[1]);
    ASSERT_EQUAL(logic.out.status, qualities[usable + sure]);
    ASSERT_EQUAL(logic.out.value, usable && gate(operation, bits, all));
}

static void a_gate_is_as_good_as_the_inputs_that_settle_it(void)
{
    for (unsigned operation = PFB_LOGIC_AND; operation <= PFB_LOGIC_NOT; operation++)
        for (unsigned count = 2, patterns = 36; count <= 4; count++, patterns *= 6)
            for (unsigned pattern = 0; pattern < patterns; pattern++)
                try_gate(operation, count, pattern);
}

CU_TestInfo unit_tests[] = {
    TEST(each_operation_and_exception_has_its_result),
    TEST(quality_and_limits_pass_through_arithmetic),
    TEST(a_starting_value_is_a_constant_and_manual_holds),
    TEST(exponentials_match_the_c_library_in_double_precision),
    TEST(comparisons_switch_once_within_the_hysteresis),
    TEST(only_the_condition_and_the_chosen_value_count),
    TEST(a_gate_is_as_good_as_the_inputs_that_settle_it),
    CU_TEST_INFO_NULL,
};
