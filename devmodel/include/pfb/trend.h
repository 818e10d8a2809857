/** @file
 *  Trends (IEC 61804-2, clause 6): the recent values and statuses of one parameter.
 *
 *  Nothing here locks: use a trend from the thread or interrupt level that runs its block.
 */
#ifndef PFB_TREND_H
#define PFB_TREND_H

#include <pfb/access.h>

PFB_BEGIN_PUBLIC

/** One sample of a trend. */
typedef struct pfb_trend_sample {
    int64_t time; /**< When it was taken, in nanoseconds. */
    float value;  /**< 0 or 1 for a BOOL. A NaN or infinity is kept as 0, with a Bad status. */
    /** The value's status. A parameter that has none is Good, except for an output of a block that
     *  is out of service. */
    pfb_status status;
    /** The first status of the lowest quality since the sample that is read before this one, if
     *  that is lower than the quality of `status`. Otherwise the same as `status`. */
    pfb_status worst_status;
    bool follows_loss; /**< Samples just before this one were overwritten unread. */
} pfb_trend_sample;

/** A ring of samples. When it is full it keeps the newest. */
typedef struct pfb_trend {
    uint32_t count; /**< How many samples are waiting. Read only. */
    uint32_t lost;  /**< How many have been overwritten unread. It stops at `UINT32_MAX`. */
    /** @cond */
    int64_t interval;
    int64_t last_due;
    const pfb_block *block;
    const pfb_parameter *value;
    const pfb_parameter *status;
    pfb_trend_sample *room;
    uint32_t capacity;
    uint32_t oldest;
    pfb_status worst_status;
    bool started;
    /** @endcond */
} pfb_trend;

/** Starts an empty trend. The block and the room are borrowed for as long as it is used.
 *  @param trend the trend. After a refusal it is safe to use, and records nothing.
 *  @param type the block's own type
 *  @param block the block
 *  @param index a REAL or BOOL parameter
 *  @param interval nanoseconds between samples; 0 takes one at every update
 *  @param room where the samples are kept
 *  @param capacity how many fit in `room`
 *  @return ::PFB_OK, ::PFB_REFUSED_NO_SUCH_PARAMETER, ::PFB_REFUSED_WRONG_TYPE, or
 *  ::PFB_REFUSED_BELOW_RANGE for a negative interval or no room */
pfb_result pfb_trend_init(pfb_trend *trend, const pfb_block_type *type, const pfb_block *block,
                          unsigned index, int64_t interval, pfb_trend_sample *room,
                          uint32_t capacity);

/** Looks at the parameter, and takes a sample if one is due. Call it after every execution of the
 *  block, so that it sees each status. Samples are due at the first call and at whole intervals
 *  from then; none is made up for a time without calls. If the clock goes back, that starts anew.
 *  @param trend the trend
 *  @param now nanoseconds, such as the device's `time` */
void pfb_trend_update(pfb_trend *trend, int64_t now);

/** Takes the oldest sample out of the trend.
 *  @return false, with `sample` untouched, if there is none */
bool pfb_trend_take(pfb_trend *trend, pfb_trend_sample *sample);

PFB_END_PUBLIC

#endif
