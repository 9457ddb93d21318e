// Runs one call under simavr, and prints its cycles and the registers after it.
// Usage: avr_call CHIP FLASH_FILE ENTRY REGISTERS_IN_HEX DATA_IN_HEX

#include <simavr/sim_avr.h>
#include <stdio.h>
#include <stdlib.h>

enum { REGISTERS = 32, MAX_CYCLES = 10000000 };

static void fill(uint8_t *bytes, const char *hex) {
    for (; sscanf(hex, "%2hhx", bytes) == 1; hex += 2) bytes++;
}

int main(int count, char **words) {
    avr_t *chip = count == 6 ? avr_make_mcu_by_name(words[1]) : NULL;
    FILE *flash = chip ? fopen(words[2], "rb") : NULL;
    if (!flash || avr_init(chip) != 0) return EXIT_FAILURE;
    chip->codeend = fread(chip->flash, 1, chip->flashend, flash);
    fill(chip->data, words[4]);
    fill(chip->data + chip->ioend + 1, words[5]);

    // The stack holds a return address, in words and with its high byte first, at the end of the flash.
    const avr_flashaddr_t back = chip->flashend - 3;
    const unsigned stack = chip->ramend - 2;
    chip->data[stack + 1] = back >> 9;
    chip->data[stack + 2] = back >> 1;
    chip->data[R_SPH] = stack >> 8;
    chip->data[R_SPL] = stack;
    chip->pc = strtoul(words[3], NULL, 10);
    chip->state = cpu_Running;
    chip->run_cycle_limit = 1;
    while (chip->pc != back) {
        if (avr_run(chip) != cpu_Running || chip->cycle > MAX_CYCLES) return EXIT_FAILURE;
    }

    printf("%llu ", (unsigned long long)chip->cycle);
    for (int place = 0; place < REGISTERS; place++) printf("%02x", chip->data[place]);
    puts("");
    return EXIT_SUCCESS;
}
