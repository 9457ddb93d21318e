// Runs an AVR program that reads the standard input from GPIOR1, and writes its output to GPIOR2.
// Usage: simulator CHIP FLASH_FILE

#include <simavr/sim_avr.h>
#include <simavr/sim_io.h>
#include <stdio.h>
#include <stdlib.h>

enum { GPIOR1 = 0x4A, GPIOR2 = 0x4B, MAX_CYCLES_FOR_A_CALL = 10000000 };

static avr_cycle_count_t last_read;

static uint8_t read_byte(avr_t *chip, avr_io_addr_t address, void *unused) {
    const int byte = getchar();
    if (byte == EOF) exit(EXIT_SUCCESS);
    last_read = chip->cycle;
    return byte;
}

static void write_byte(avr_t *chip, avr_io_addr_t address, uint8_t byte, void *unused) { putchar(byte); }

// simavr's own logger writes to the standard output, among the answers.
static void log_errors(avr_t *chip, const int level, const char *format, va_list arguments) {
    if (level <= LOG_ERROR) vfprintf(stderr, format, arguments);
}

int main(int count, char **words) {
    avr_global_logger_set(log_errors);
    avr_t *chip = count == 3 ? avr_make_mcu_by_name(words[1]) : NULL;
    FILE *flash = chip ? fopen(words[2], "rb") : NULL;
    if (!flash || avr_init(chip) != 0) return EXIT_FAILURE;
    chip->codeend = fread(chip->flash, 1, chip->flashend, flash);
    avr_register_io_read(chip, GPIOR1, read_byte, NULL);
    avr_register_io_write(chip, GPIOR2, write_byte, NULL);
    while (avr_run(chip) == cpu_Running && chip->cycle - last_read < MAX_CYCLES_FOR_A_CALL) {}
    fputs("the program crashed or hung\n", stderr);
    return EXIT_FAILURE;
}
