#ifndef PFB_DEVMODEL_ALARM_H
#define PFB_DEVMODEL_ALARM_H

#include <pfb/alarm.h>

#define PFB_ALARM_BAND_OFF                                                                         \
    ((pfb_alarm_band){.high_limit = PFB_NO_LIMIT, .low_limit = -PFB_NO_LIMIT})

/* False if a limit is NaN. */
static inline bool pfb_alarm_band_sound(const pfb_alarm_band *band)
{
    return band->high_limit >= -FLT_MAX && band->low_limit <= FLT_MAX;
}

/* A Bad signal leaves the alarms as they are, and restarts the delay. */
void pfb_alarm_band_update(pfb_alarm_band *band, pfb_analog signal, float hysteresis, float delay,
                           float dt);

void pfb_alarm_band_clear(pfb_alarm_band *band);

#endif
