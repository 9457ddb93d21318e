// Prints two readings of a thermostat. All of its arithmetic comes from units.floorgen.
#include <stdio.h>

#include "units.h"

static void report(uint32_t ticks, uint16_t raw) {
    uint8_t hour, minute, second;
    uptime(ticks, &hour, &minute, &second);
    const int16_t tenths = adc_to_tenths(raw);
    printf("%02d:%02d:%02d  %d mV  %d.%d C  heater %d%%\n", hour, minute, second, adc_to_mv(raw),
           tenths / 10, tenths % 10, heater_percent(tenths));
}

int main(void) {
    report(122060800, 233);
    report(122093568, 209);
    return 0;
}
