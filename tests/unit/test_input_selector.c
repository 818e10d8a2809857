#include <pfb/input_selector.h>

#include "tests/support/unit.h"

#include <math.h>

static pfb_input_selector of_four(uint8_t select_type)
{
    static const float values[] = {30, 10, 90, 14};
    pfb_input_selector selector;
    pfb_input_selector_init(&selector);
    selector.select_type = select_type;
    for (unsigned i = 0; i < 4; i++) {
        selector.in[i] = good(values[i]);
        selector.in_use[i] = true;
    }
    return selector;
}

static void expect(pfb_input_selector *selector, float out, pfb_status status, unsigned selected)
{
    pfb_input_selector_execute(selector, 1);
    ASSERT_NEAR(selector->out.value, out, 1e-5);
    ASSERT_EQUAL(selector->out.status, status);
    ASSERT_EQUAL(selector->selected, selected);
}

static void each_type_leaves_out_a_failed_input(void)
{
    static const struct {
        uint8_t type, selected, selected_after;
        float out, out_after;
    } cases[] = {
        {PFB_SELECT_FIRST_GOOD, 1, 2, 30, 10}, {PFB_SELECT_MINIMUM, 2, 2, 10, 10},
        {PFB_SELECT_MAXIMUM, 3, 3, 90, 90},    {PFB_SELECT_MIDDLE, 1, 4, 22, 14},
        {PFB_SELECT_AVERAGE, 1, 2, 36, 38},
    };
    for (unsigned i = 0; i < 5; i++) {
        pfb_input_selector selector = of_four(cases[i].type);
        expect(&selector, cases[i].out, PFB_GOOD, cases[i].selected);
        selector.in[0].value = NAN;
        expect(&selector, cases[i].out_after, PFB_GOOD, cases[i].selected_after);
        ASSERT_EQUAL(selector.usable_count, 3);
        ASSERT_EQUAL(selector.block.error, PFB_ERROR_INPUT_FAILURE);
    }
}

static void too_few_inputs_give_bad_and_the_last_value(void)
{
    pfb_input_selector selector = of_four(PFB_SELECT_MAXIMUM);
    selector.min_good = 4;
    expect(&selector, 90, PFB_GOOD, 3);
    selector.in[2].status = PFB_BAD;
    expect(&selector, 90, PFB_BAD, 0);
    pfb_input_selector_init(&selector);
    expect(&selector, 0, PFB_BAD_NOT_CONNECTED, 0);
}

static void an_uncertain_input_never_gives_a_good_output(void)
{
    pfb_input_selector selector = of_four(PFB_SELECT_AVERAGE);
    selector.in[0].status = PFB_UNCERTAIN_INACCURATE;
    expect(&selector, 38, PFB_GOOD, 2);
    selector.in[1].status = PFB_UNCERTAIN_SIMULATED;
    expect(&selector, 38, PFB_UNCERTAIN_SIMULATED, 2);
    selector.use_uncertain = true;
    expect(&selector, 36, PFB_UNCERTAIN_INACCURATE, 1);
}

static void a_disabled_input_stays_out_while_its_switch_is_bad(void)
{
    pfb_input_selector selector = of_four(PFB_SELECT_MAXIMUM);
    selector.disable[2] = (pfb_discrete){true, PFB_GOOD};
    expect(&selector, 30, PFB_GOOD, 1);
    selector.disable[2] = (pfb_discrete){false, PFB_BAD};
    expect(&selector, 30, PFB_GOOD, 1);
}

static void the_operator_overrides_the_selection(void)
{
    pfb_input_selector selector = of_four(PFB_SELECT_MAXIMUM);
    selector.operator_select = 4;
    expect(&selector, 14, PFB_GOOD, 4);
    selector.in[3] = (pfb_analog){999, PFB_BAD_SENSOR_FAILURE};
    expect(&selector, 14, PFB_BAD_SENSOR_FAILURE, 4);
}

static void it_returns_from_manual_without_a_bump(void)
{
    pfb_input_selector selector = of_four(PFB_SELECT_MINIMUM);
    selector.block.mode = PFB_MODE_MAN;
    selector.out.value = 50;
    expect(&selector, 50, PFB_GOOD | PFB_CONSTANT, 0);
    selector.block.mode = PFB_MODE_AUTO;
    expect(&selector, 50, PFB_GOOD, 2);
    expect(&selector, 46, PFB_GOOD, 2);
}

CU_TestInfo unit_tests[] = {
    TEST(each_type_leaves_out_a_failed_input),
    TEST(too_few_inputs_give_bad_and_the_last_value),
    TEST(an_uncertain_input_never_gives_a_good_output),
    TEST(a_disabled_input_stays_out_while_its_switch_is_bad),
    TEST(the_operator_overrides_the_selection),
    TEST(it_returns_from_manual_without_a_bump),
    CU_TEST_INFO_NULL,
};
