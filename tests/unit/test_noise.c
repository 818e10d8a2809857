#include "technology/sim/noise.h"
#include "tests/support/unit.h"

#include <math.h>

enum {
    DRAWS = 100000
};

static void is_white_and_nearly_gaussian_from_any_seed(void)
{
    static const uint32_t seeds[] = {0, 1, UINT32_MAX};
    for (unsigned s = 0; s < 3; s++) {
        uint32_t state = seeds[s];
        double sum = 0, squares = 0, products = 0, within_two = 0, last = 0;
        for (unsigned i = 0; i < DRAWS; i++) {
            const double value = pfb_noise_next(&state);
            sum += value;
            squares += value * value;
            products += value * last;
            within_two += fabs(value) < 2;
            last = value;
        }
        ASSERT_NEAR(sum / DRAWS, 0, 0.015);
        ASSERT_NEAR(squares / DRAWS, 1, 0.02);
        ASSERT_NEAR(products / DRAWS, 0, 0.015);
        ASSERT_NEAR(within_two / DRAWS, erf(sqrt(2)), 0.004);
    }
}

static void neighbouring_seeds_are_unrelated(void)
{
    uint32_t one = 1, two = 2;
    double products = 0;
    for (unsigned i = 0; i < DRAWS; i++)
        products += pfb_noise_next(&one) * pfb_noise_next(&two);
    ASSERT_NEAR(products / DRAWS, 0, 0.015);
}

CU_TestInfo unit_tests[] = {TEST(is_white_and_nearly_gaussian_from_any_seed),
                            TEST(neighbouring_seeds_are_unrelated), CU_TEST_INFO_NULL};
