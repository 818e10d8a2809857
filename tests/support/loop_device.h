/* A temperature loop as firmware would hold it: sensor, input, PID, output and valve in a device.
 */
#ifndef PFB_TESTS_LOOP_DEVICE_H
#define PFB_TESTS_LOOP_DEVICE_H

#include <pfb/access.h>
#include <pfb/analog_input.h>
#include <pfb/analog_output.h>
#include <pfb/device.h>
#include <pfb/modulating_tb.h>
#include <pfb/pid.h>
#include <pfb/temperature_tb.h>

typedef struct loop_device {
    pfb_device device;
    pfb_temperature_tb sensor; /* block 1, in module 1 */
    pfb_analog_input input;    /* block 2, in module 1 */
    pfb_pid pid;               /* block 3 */
    pfb_analog_output output;  /* block 4, in module 32 */
    pfb_modulating_tb valve;   /* block 5, in module 32 */
    pfb_member members[5];
    float ohms; /* of its Pt100 */
} loop_device;

/* At 100 degC, with the PID in AUTO at that setpoint, a gain of 2 and the output in CAS. */
void loop_start(loop_device *loop);

/* Passes of 0.1 s. */
void loop_run(loop_device *loop, unsigned passes);

/* pfb_write() by block number and name. */
pfb_result loop_write(loop_device *loop, unsigned number, const char *name, pfb_value value);

#endif
