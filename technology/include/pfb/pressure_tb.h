/** @file
 *  `PRESSURE_TB` (IEC 61804-2, 5.4.2): turns a sensor's reading into a pressure, flow, level or
 *  volume.
 *
 *  The reading passes through compensation, calibration, the sensor's limits, the square root or
 *  table, the filter and the cut-off, in that order. Modes: AUTO (the default), MAN and OOS.
 */
#ifndef PFB_PRESSURE_TB_H
#define PFB_PRESSURE_TB_H

#include <pfb/parameter.h>
#include <pfb/sensor_test.h>

PFB_BEGIN_PUBLIC

/** The values of `SENSOR_CODE`: what the pressure is measured against. */
enum pfb_pressure_sensor {
    PFB_PRESSURE_GAUGE = 0,       /**< The air. */
    PFB_PRESSURE_ABSOLUTE = 1,    /**< Vacuum. Below 0 is out of range; there is no zero trim. */
    PFB_PRESSURE_DIFFERENTIAL = 2 /**< A second port. The static pressure can be compensated. */
};

/** The values of `TRANSF_PARAM`. */
enum pfb_pressure_transfer {
    PFB_TRANSFER_LINEAR = 0,      /**< The pressure itself. */
    PFB_TRANSFER_SQUARE_ROOT = 1, /**< The flow through an orifice, venturi or pitot tube. */
    PFB_TRANSFER_TABLE = 2        /**< Straight lines through `curve_x` and `curve_y`. */
};

/** The values of `FILTER_PARAM`: a first-order filter. */
enum pfb_filter_level {
    PFB_FILTER_NONE = 0,   /**< Off. */
    PFB_FILTER_LOW = 1,    /**< A time constant of 0.2 s. */
    PFB_FILTER_MEDIUM = 2, /**< 1 s. */
    PFB_FILTER_HIGH = 3    /**< 5 s. */
};

/** The values of `CAL_COMMAND`. */
enum pfb_pressure_cal_command {
    PFB_PRESSURE_CAL_NONE = 0, /**< Nothing is asked. */
    PFB_PRESSURE_CAL_LOW = 1,  /**< The pressure at the sensor is now `point_lo`. */
    PFB_PRESSURE_CAL_HIGH = 2, /**< It is now `point_hi`. */
    PFB_PRESSURE_CAL_ZERO = 3, /**< It is now 0: shift the line, and keep its slope. */
    PFB_PRESSURE_CAL_RESET = 4 /**< Take the sensor's reading as it is again. */
};

/** The values of `CAL_RESULT`. Only DONE has changed anything. */
enum pfb_pressure_cal_result {
    PFB_PRESSURE_CAL_NOT_RUN = 0,        /**< No command since the start. */
    PFB_PRESSURE_CAL_DONE = 1,           /**< The new calibration is in force. */
    PFB_PRESSURE_CAL_BAD_READING = 2,    /**< The reading was not Good, or was saturated. */
    PFB_PRESSURE_CAL_SPAN_TOO_SMALL = 3, /**< The high point is not far enough above the low. */
    PFB_PRESSURE_CAL_OUT_OF_RANGE = 4,   /**< The point is beyond the sensor's limits. */
    PFB_PRESSURE_CAL_IMPLAUSIBLE = 5,    /**< The slope would be below 0.5 or above 2. */
    PFB_PRESSURE_CAL_WRONG_SENSOR = 6,   /**< An absolute sensor has no zero trim. */
    PFB_PRESSURE_CAL_ABORTED = 7         /**< The block was out of service or being tested. */
};

/** The calibration in force: a straight line from reading to pressure, in `sensor_units`. The
 *  commands set it. All zero, the default, changes nothing. */
typedef struct pfb_pressure_trim {
    float reading_lo; /**< The compensated reading at the low point. */
    float applied_lo; /**< The pressure there. */
    float reading_hi; /**< The compensated reading at the high point. */
    float applied_hi; /**< The pressure there. */
    bool two_point;   /**< The high point has been taken. Until then the slope is 1. */
} pfb_pressure_trim;

/** Field calibration. Pressures are in `sensor_units`. */
typedef struct pfb_pressure_calibration {
    float point_lo;         /**< What is applied for LOW; 0 by default. */
    float point_hi;         /**< What is applied for HIGH; 100 by default. */
    float minimum_span;     /**< The least distance between the points; 0 by default. */
    pfb_pressure_trim trim; /**< What the commands found. */
    uint8_t command;        /**< A ::pfb_pressure_cal_command, which the block clears. */
    uint8_t result;         /**< A ::pfb_pressure_cal_result. Read only. */
} pfb_pressure_calibration;

/** A pressure technology block. */
typedef struct pfb_pressure_tb {
    pfb_block block;             /**< Mode and errors. */
    pfb_analog raw;              /**< Input, in `sensor_units`. */
    pfb_analog temperature;      /**< Input, in °C. Needed if a thermal effect is not 0. */
    pfb_analog static_pressure;  /**< Input, in any units. Needed if a static effect is not 0. */
    pfb_analog primary;          /**< Output, in `primary_units`. Write its value in MAN. */
    pfb_analog secondary;        /**< Output, in `sensor_units`: the pressure, unfiltered. */
    pfb_units sensor_units;      /**< Units of pressure. Not stated by default. */
    pfb_units transfer_units;    /**< Units of the flow or the table's result. Likewise. */
    pfb_units primary_units;     /**< One of those two, by `transfer`. Read only. */
    uint16_t channel;            /**< The input block that the linker joins it to; 0 for none. */
    uint8_t sensor_code;         /**< A ::pfb_pressure_sensor; GAUGE by default. */
    uint8_t transfer;            /**< A ::pfb_pressure_transfer; LINEAR by default. */
    uint8_t filter_level;        /**< A ::pfb_filter_level; NONE by default. */
    bool bidirectional;          /**< The root of a negative pressure is a negative flow. */
    float sensor_lo_limit;       /**< The least pressure it can measure. Off by default. */
    float sensor_hi_limit;       /**< The greatest. Off by default. */
    float reference_temperature; /**< °C at which there is no thermal effect; 20 by default. */
    float thermal_zero_effect;   /**< `sensor_units` per kelvin; 0 by default. */
    float thermal_span_effect;   /**< Fraction of the pressure per kelvin; 0 by default. */
    float static_zero_effect;    /**< `sensor_units` per unit of static pressure; 0 by default. */
    float static_span_effect;    /**< Fraction of the pressure per such unit; 0 by default. */
    float full_scale_pressure;   /**< The pressure at `full_scale_flow`; above 0, 100 by default. */
    float full_scale_flow;       /**< In `transfer_units`; above 0, 100 by default. */
    float low_flow_cut_off;      /**< In `transfer_units`: a smaller result is 0. 0 by default. */
    pfb_pressure_calibration calibration; /**< Field calibration. */
    pfb_sensor_test test;                 /**< The self-test, in `sensor_units`. */
    /** @cond */
    struct {
        pfb_sum filtered;
        float last_value;
        pfb_units filtered_units;
        uint8_t filtered_transfer;
        bool filtering;
    } state;
    /** @endcond */
    pfb_real_list curve_x; /**< The table's pressures, rising, in `sensor_units`. */
    pfb_real_list curve_y; /**< Its results, in `transfer_units`. */
} pfb_pressure_tb;

/** The description of `PRESSURE_TB`. */
extern const pfb_block_type pfb_pressure_tb_type;

/** Sets every default, with which the raw value goes out unchanged. The inputs are Bad, not
 *  connected, until they are fed. */
void pfb_pressure_tb_init(pfb_pressure_tb *tb);

/** Runs the block once. Unsound settings give a configuration error and Bad outputs.
 *  @param tb the block
 *  @param dt seconds since the last call; 0 or more */
void pfb_pressure_tb_execute(pfb_pressure_tb *tb, float dt);

PFB_END_PUBLIC

#endif
