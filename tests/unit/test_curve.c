#include "devmodel/curve.h"
#include "tests/support/unit.h"

#include <math.h>

static const pfb_real_list x = {3, {0, 10, 30}};
static const pfb_real_list falling = {3, {100, 50, 40}};

static void interpolates_both_ways_and_holds_the_ends(void)
{
    ASSERT_NEAR(pfb_curve_value(&x, &falling, 5), 75, 0);
    ASSERT_NEAR(pfb_curve_value(&x, &falling, 10), 50, 0);
    ASSERT_NEAR(pfb_curve_value(&x, &falling, INFINITY), 40, 0);
    ASSERT_NEAR(pfb_curve_value(&x, &falling, -1), 100, 0);
    ASSERT_NEAR(pfb_curve_value(&x, &falling, NAN), 100, 0);
    ASSERT_NEAR(pfb_curve_inverse(&x, &falling, 45), 20, 0);
    ASSERT_NEAR(pfb_curve_inverse(&x, &falling, 101), 0, 0);
    ASSERT_NEAR(pfb_curve_inverse(&x, &falling, 39), 30, 0);
    CU_ASSERT(pfb_curve_covers(&falling, 40) && !pfb_curve_covers(&falling, 39));
}

static void unsound_axes_are_found(void)
{
    CU_ASSERT(pfb_curve_sound(&x, &falling) && pfb_curve_invertible(&falling));
    CU_ASSERT(!pfb_curve_sound(&falling, &x));
    CU_ASSERT(!pfb_curve_sound(&(pfb_real_list){3, {0, 1, 1}}, &x));
    CU_ASSERT(!pfb_curve_sound(&x, &(pfb_real_list){2, {0, 1}}));
    CU_ASSERT(!pfb_curve_sound(&x, &(pfb_real_list){3, {NAN, 1, 2}}));
    CU_ASSERT(!pfb_curve_sound(&x, &(pfb_real_list){3, {-3e38f, 3e38f, 0}}));
    CU_ASSERT(!pfb_curve_sound(&(pfb_real_list){1, {0}}, &(pfb_real_list){1, {0}}));
    CU_ASSERT(!pfb_curve_sound(&(pfb_real_list){33, {0}}, &(pfb_real_list){33, {0}}));
    CU_ASSERT(!pfb_curve_invertible(&(pfb_real_list){3, {0, 2, 1}}));
    CU_ASSERT(!pfb_curve_invertible(&(pfb_real_list){3, {0, 1, 1}}));
}

CU_TestInfo unit_tests[] = {
    TEST(interpolates_both_ways_and_holds_the_ends),
    TEST(unsound_axes_are_found),
    CU_TEST_INFO_NULL,
};
