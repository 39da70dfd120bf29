// The two wires of an I2C bus, and the part of a device that turns their edges into bytes.
#pragma once
#include <stdint.h>

enum bus_event { BUS_ADDRESS, BUS_WRITE, BUS_READ, BUS_END };

// The devices on the bus. They say whether one takes an address or a written byte, and give the byte for a read.
typedef int (*bus_devices)(int event, int byte);

// The levels of both lines, and how far the present transfer has come.
struct bus {
  uint64_t shortest_low, shortest_high;  // of the clock, in the processor's cycles; bus.py reads these two
  bus_devices devices;
  int sda, scl, sda_jammed, scl_jammed;
  enum { IDLE, ADDRESSING, WRITING, READING } phase;
  int bits, byte, device_pulls_low, is_answered;
  uint64_t last_clock_edge;
};

struct bus bus_at_rest(bus_devices);

// Takes what the master does with each line, and leaves the levels in `sda` and `scl`.
void bus_follow(struct bus *, int master_pulls_sda, int master_pulls_scl, uint64_t cycle);
