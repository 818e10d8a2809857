#include "runtime/exec/scalar.h"

/* The nanoseconds that a time counts as 1 when it becomes a number. */
static int64_t unit_of(pfb_form form)
{
    return form == PFB_FORM_TIME || form == PFB_FORM_TIME_OF_DAY ? 1000000 : 1000000000;
}

static uint64_t nearest_whole(pfb_form form, double real)
{
    const bool negative = real < 0;
    if (!negative && !(real > 0))
        return 0; /* NaN too */
    const uint64_t most = pfb_form_most(form);
    const uint64_t limit = !negative ? most : pfb_form_is_signed(form) ? most + 1 : 0;
    const double size = negative ? -real : real;
    uint64_t whole = limit;
    if (size < (double)limit) {
        whole = (uint64_t)size;
        const double rest = size - (double)whole;
        whole += rest > 0.5 || (rest == 0.5 && whole % 2 == 1);
    }
    return negative ? 0 - whole : whole;
}

static void put_time(pfb_form to, void *result, uint64_t nanoseconds)
{
    int64_t in_day = (int64_t)nanoseconds % PFB_NS_PER_DAY;
    if (in_day < 0)
        in_day += PFB_NS_PER_DAY;
    if (to == PFB_FORM_DATE)
        nanoseconds -= (uint64_t)in_day;
    else if (to == PFB_FORM_TIME_OF_DAY)
        nanoseconds = (uint64_t)in_day;
    pfb_put_64(result, nanoseconds);
}

static void from_real(pfb_form to, void *result, double real)
{
    if (to == PFB_FORM_LREAL)
        pfb_put_lreal(result, real);
    else if (to == PFB_FORM_REAL)
        pfb_put_real(result, (float)real);
    else if (to == PFB_FORM_BOOL)
        pfb_put_whole(to, result, real < 0 || real > 0 ? 1U : 0U);
    else if (pfb_form_is_time(to))
        put_time(to, result, nearest_whole(to, real * (double)unit_of(to)));
    else
        pfb_put_whole(to, result, nearest_whole(to, real));
}

static void from_whole(pfb_form to, void *result, uint64_t whole, bool is_signed)
{
    if (to == PFB_FORM_LREAL)
        pfb_put_lreal(result, is_signed ? (double)(int64_t)whole : (double)whole);
    else if (to == PFB_FORM_REAL)
        pfb_put_real(result, is_signed ? (float)(int64_t)whole : (float)whole);
    else if (pfb_form_is_time(to))
        put_time(to, result, whole * (uint64_t)unit_of(to));
    else
        pfb_put_whole(to, result, to == PFB_FORM_BOOL ? whole != 0 : whole);
}

static void from_time(pfb_form to, void *result, pfb_form from, int64_t nanoseconds)
{
    if (pfb_form_is_time(to))
        put_time(to, result, (uint64_t)nanoseconds);
    else if (pfb_form_is_real(to) || to == PFB_FORM_BOOL)
        from_real(to, result, (double)nanoseconds / (double)unit_of(from));
    else
        pfb_put_whole(to, result, (uint64_t)(nanoseconds / unit_of(from)));
}

static bool carries_bits_of(pfb_form bits, pfb_form real)
{
    return (bits == PFB_FORM_DWORD && real == PFB_FORM_REAL) ||
           (bits == PFB_FORM_LWORD && real == PFB_FORM_LREAL);
}

void pfb_convert(pfb_form to, void *result, pfb_form from, const void *value)
{
    if (to == from || carries_bits_of(to, from) || carries_bits_of(from, to))
        pfb_put_whole(to, result, pfb_get_whole(from, value));
    else if (from == PFB_FORM_REAL)
        from_real(to, result, (double)pfb_get_real(value));
    else if (from == PFB_FORM_LREAL)
        from_real(to, result, pfb_get_lreal(value));
    else if (pfb_form_is_time(from))
        from_time(to, result, from, (int64_t)pfb_get_64(value));
    else if (to == PFB_FORM_BOOL && pfb_form_is_bits(from))
        pfb_put_whole(to, result, pfb_get_whole(from, value) & 1U);
    else if (pfb_form_is_bits(to)) /* the bits alone, with no sign extended */
        pfb_put_whole(to, result,
                      pfb_get_whole(from, value) & pfb_form_most(pfb_bits_as_wide_as(from)));
    else
        from_whole(to, result, pfb_get_whole(from, value), pfb_form_is_signed(from));
}
