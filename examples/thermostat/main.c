// Prints two readings of a thermostat. All of its arithmetic comes from units.floorgen.
#include <stdio.h>

#include "units.h"

// The floor may be heated up to 28 degrees. A reading outside the thermistor's range means a broken wire or a short.
static int may_heat(uint16_t floor_raw) {
    return floor_raw >= 25 && floor_raw <= 1000 && floor_tenths(floor_raw) < 280;
}

static void report(uint32_t ticks, uint16_t raw, uint16_t floor_raw) {
    uint8_t hour, minute, second;
    uptime(ticks, &hour, &minute, &second);
    const int16_t tenths = adc_to_tenths(raw);
    printf("%02d:%02d:%02d  %d mV  %d.%d C  heater %d%%\n", hour, minute, second, adc_to_mv(raw),
           tenths / 10, tenths % 10, may_heat(floor_raw) ? heater_percent(tenths) : 0);
}

int main(void) {
    report(122060800, 233, 470);
    report(122093568, 209, 540);
    return 0;
}
