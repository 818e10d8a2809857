#include "tests/support/unit.h"

#include <CUnit/Basic.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static bool record(bool passed, const char *message, const char *file, unsigned line)
{
    CU_assertImplementation(passed, line, message, file, "", CU_FALSE);
    return passed;
}

bool unit_near(double got, double want, double tolerance, const char *what, const char *file,
               unsigned line)
{
    char message[512] = "";
    const bool passed = fabs(got - want) <= tolerance;
    if (!passed)
        snprintf(message, sizeof message, "%s is %.9g, not %.9g +/- %g", what, got, want,
                 tolerance);
    return record(passed, message, file, line);
}

bool unit_equal(long long got, long long want, const char *what, const char *file, unsigned line)
{
    char message[512] = "";
    if (got != want)
        snprintf(message, sizeof message, "%s is %lld (0x%llX), not %lld (0x%llX)", what, got,
                 (unsigned long long)got, want, (unsigned long long)want);
    return record(got == want, message, file, line);
}

bool unit_text(const char *got, const char *want, bool whole, const char *what, const char *file,
               unsigned line)
{
    char message[4096] = "";
    const bool passed = got && (whole ? strcmp(got, want) == 0 : strstr(got, want) != NULL);
    if (!passed)
        snprintf(message, sizeof message, "%s is \"%s\", which %s \"%s\"", what, got ? got : "NULL",
                 whole ? "is not" : "lacks", want);
    return record(passed, message, file, line);
}

pfb_result write_named(const pfb_block_type *type, pfb_block *block, const char *name,
                       pfb_value value)
{
    return pfb_write(type, block, pfb_parameter_index(type, name), value);
}

uint32_t random_next(uint64_t *seed)
{
    *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)(*seed >> 32);
}

float random_between(uint64_t *seed, float low, float high)
{
    return low + (high - low) * (float)(random_next(seed) >> 8) / 16777216.0f;
}

int main(int argc, char **argv)
{
    CU_SuiteInfo suites[] = {{.pName = argc ? argv[0] : "unit", .pTests = unit_tests},
                             CU_SUITE_INFO_NULL};
    if (CU_initialize_registry() != CUE_SUCCESS || CU_register_suites(suites) != CUE_SUCCESS)
        return 1;
    CU_basic_run_tests();
    const bool passed = CU_get_number_of_asserts() > 0 && CU_get_number_of_failure_records() == 0;
    CU_cleanup_registry();
    return passed ? 0 : 1;
}
