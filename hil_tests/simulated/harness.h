// A simulated ATmega that runs only when it is told to. Times are in microseconds.
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "bus.h"

enum { SERIAL_LINE = -1, NOT_DRIVEN = 2 };

struct chip;

// Hears of each byte that the chip sends, and of each pin that it drives differently. The source is SERIAL_LINE, or
// eight times the port plus the bit. If it returns true, the run ends there.
typedef int (*chip_listener)(int source, int value, uint64_t time);

// Makes a chip with these images, either of which may be NULL. Gives NULL if one cannot be read.
struct chip *chip_open(const char *mcu, const char *firmware, const char *bootloader, uint64_t time, chip_listener);
void chip_close(struct chip *);

// Runs until that time, or until the listener ends the run. Gives the time that the chip has reached.
uint64_t chip_run(struct chip *, uint64_t until);

// Puts bytes on the line to UART0. Those that do not fit in its buffer are lost.
void chip_receive(struct chip *, const uint8_t *bytes, size_t count);

// Makes two of its pins, numbered as a listener's sources are, an I2C bus with pull-ups and with these devices.
struct bus *chip_attach_bus(struct chip *, int sda, int scl, bus_devices);

// Takes one of these lines, and says whether it was understood:
//   in PORT BIT LEVEL [MICROSECONDS]   drive an input, for good or for so long
//   name TEXT                          put a board's name in the EEPROM
//   reset, hang                        brown out; trap the main loop
//   jam SDA SCL                        short each line of the bus to ground with 1, or free it with 0
//   plod                               from now on, run every instruction of an idle loop too
int chip_obey(struct chip *, const char *line);

uint64_t chip_time(const struct chip *);
uint64_t chip_last_byte(const struct chip *);  // when a byte last reached UART0
