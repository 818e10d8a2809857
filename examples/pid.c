/* A heater held at 80 degrees. Build it with: cc pid.c $(pkg-config --cflags --libs pfb) */
#include <pfb/pid.h>
#include <stdio.h>

int main(void)
{
    pfb_pid pid;
    pfb_pid_init(&pid);
    pid.gain = 2.0f;
    pid.integral_time = 120.0f;
    pid.setpoint = 80.0f;
    pid.block.mode = PFB_MODE_AUTO;

    float temperature = 20.0f;
    for (int scan = 0; scan < 18000; scan++) { /* every 100 ms, for half an hour */
        pid.in = (pfb_analog){.value = temperature, .status = PFB_GOOD};
        pfb_pid_execute(&pid, 0.1f);
        temperature += (20.0f + pid.out.value - temperature) * 0.1f / 120.0f; /* the heater */
    }
    printf("%.1f degrees at %.1f %% power\n", temperature, pid.out.value);
    return temperature > 79.9f && temperature < 80.1f ? 0 : 1;
}
