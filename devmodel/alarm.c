#include "devmodel/alarm.h"

#include "devmodel/numeric.h"

enum {
    BELOW = 1,
    ABOVE = 2
};

void pfb_alarm_band_update(pfb_alarm_band *band, pfb_analog signal, float hysteresis, float delay,
                           float dt)
{
    uint8_t pending = 0;
    if (!pfb_is_bad(pfb_status_of(signal))) {
        if (band->high)
            band->high = signal.value > band->high_limit - hysteresis;
        else if (signal.value > band->high_limit)
            pending |= ABOVE;
        if (band->low)
            band->low = signal.value < band->low_limit + hysteresis;
        else if (signal.value < band->low_limit)
            pending |= BELOW;
    }

    if (pending != band->pending)
        pfb_timer_stop(&band->timer);
    band->pending = pending;
    if (pending && pfb_timer_held(&band->timer, true, delay, dt)) {
        band->high = band->high || (pending & ABOVE);
        band->low = band->low || (pending & BELOW);
    }
}

void pfb_alarm_band_clear(pfb_alarm_band *band)
{
    band->high = false;
    band->low = false;
    band->pending = 0;
}
