#include "tests/support/loop_device.h"

#include "tests/support/unit.h"

static void give_starting_values(void *context)
{
    loop_device *loop = context;
    loop->sensor.sensor_type = PFB_SENSOR_PT100;
    loop->pid.block.mode = PFB_MODE_AUTO;
    loop->pid.setpoint = 100;
    loop->pid.gain = 2;
    loop->pid.integral_time = 100;
    loop->output.block.mode = PFB_MODE_CAS;
}

void loop_start(loop_device *loop)
{
    *loop = (loop_device){.ohms = 138.5055f,
                          .members = {{&pfb_temperature_tb_type, &loop->sensor.block},
                                      {&pfb_analog_input_type, &loop->input.block},
                                      {&pfb_pid_type, &loop->pid.block},
                                      {&pfb_analog_output_type, &loop->output.block},
                                      {&pfb_modulating_tb_type, &loop->valve.block}}};
    for (unsigned i = 0; i < 5; i++)
        loop->members[i].type->init(loop->members[i].block);
    pfb_device_init(&loop->device);
    pfb_device_attach(&loop->device, loop->members, 5);
    loop->sensor.block.module = loop->input.block.module = 1;
    loop->output.block.module = loop->valve.block.module = 32;
    loop->pid.readback_in_use = loop->output.readback_in_use = true;
    loop->device.give_starting_values = give_starting_values;
    loop->device.context = loop;
    give_starting_values(loop);
}

void loop_run(loop_device *loop, unsigned passes)
{
    for (unsigned pass = 0; pass < passes; pass++) {
        loop->sensor.raw = good(loop->ohms);
        pfb_temperature_tb_execute(&loop->sensor, 0.1f);
        loop->input.primary = loop->sensor.primary;
        pfb_analog_input_execute(&loop->input, 0.1f);
        loop->pid.in = loop->input.measurement;
        loop->pid.readback = loop->output.readback_out;
        pfb_pid_execute(&loop->pid, 0.1f);
        loop->output.remote_setpoint = loop->pid.out;
        loop->output.readback = loop->valve.readback;
        pfb_analog_output_execute(&loop->output, 0.1f);
        loop->valve.setpoint = loop->output.out;
        pfb_modulating_tb_execute(&loop->valve, 0.1f);
        pfb_device_execute(&loop->device, 0.1f);
    }
}

pfb_result loop_write(loop_device *loop, unsigned number, const char *name, pfb_value value)
{
    const pfb_member member =
        number ? loop->members[number - 1] : (pfb_member){&pfb_device_type, &loop->device.block};
    return write_named(member.type, member.block, name, value);
}
