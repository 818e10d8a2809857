/* What every CUnit program shares. A test file defines `unit_tests` and nothing else public:
 *
 *     CU_TestInfo unit_tests[] = {TEST(first), TEST(second), CU_TEST_INFO_NULL};
 */
#ifndef PFB_TESTS_UNIT_H
#define PFB_TESTS_UNIT_H

#include <pfb/access.h>

#include <CUnit/CUnit.h>

extern CU_TestInfo unit_tests[];

// clang-format off
#define TEST(function) {#function, function}
// clang-format on

/* As CUnit's assertions, but a failure shows both values, and NaN is never near anything. */
#define ASSERT_NEAR(got, want, tolerance)                                                          \
    unit_near((double)(got), (double)(want), (double)(tolerance), #got, __FILE__, __LINE__)
#define ASSERT_EQUAL(got, want)                                                                    \
    unit_equal((long long)(got), (long long)(want), #got, __FILE__, __LINE__)
#define ASSERT_TEXT(got, want) unit_text((got), (want), true, #got, __FILE__, __LINE__)
#define ASSERT_CONTAINS(got, part) unit_text((got), (part), false, #got, __FILE__, __LINE__)

bool unit_near(double got, double want, double tolerance, const char *what, const char *file,
               unsigned line);
bool unit_equal(long long got, long long want, const char *what, const char *file, unsigned line);
bool unit_text(const char *got, const char *want, bool whole, const char *what, const char *file,
               unsigned line);

static inline pfb_analog good(float value) { return (pfb_analog){value, PFB_GOOD}; }

/* pfb_write() by name. */
pfb_result write_named(const pfb_block_type *type, pfb_block *block, const char *name,
                       pfb_value value);

/* A seeded generator that is the same everywhere. */
uint32_t random_next(uint64_t *seed);
float random_between(uint64_t *seed, float low, float high);

#endif
