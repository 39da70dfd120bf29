// This bus follows the I2C specification, NXP UM10204, and knows nothing of the firmware.
#include "bus.h"

enum { DATA_BITS = 8 };

struct bus bus_at_rest(bus_devices devices) {
  return (struct bus){.shortest_low = UINT64_MAX, .shortest_high = UINT64_MAX, .devices = devices, .sda = 1, .scl = 1};
}

// The data line is valid while the clock is high.
static void clock_rises(struct bus *bus) {
  if (bus->bits == DATA_BITS) {
    bus->is_answered = !bus->sda;
  } else if (bus->phase != READING) {
    bus->byte = (bus->byte << 1 | bus->sda) & 0xFF;
  }
  bus->bits++;
}

static void begin_byte(struct bus *bus) {
  if (bus->phase == ADDRESSING) bus->phase = bus->byte & 1 ? READING : WRITING;
  if (!bus->is_answered) bus->phase = IDLE;
  if (bus->phase == READING) bus->byte = bus->devices(BUS_READ, 0);
  bus->bits = 0;
}

// A device changes the data line only while the clock is low.
static void clock_falls(struct bus *bus) {
  if (bus->bits > DATA_BITS) begin_byte(bus);
  if (bus->phase == READING) {
    bus->device_pulls_low = bus->bits < DATA_BITS && !(bus->byte << bus->bits & 0x80);
  } else if (bus->phase != IDLE && bus->bits == DATA_BITS) {
    bus->device_pulls_low = bus->devices(bus->phase == ADDRESSING ? BUS_ADDRESS : BUS_WRITE, bus->byte);
  } else {
    bus->device_pulls_low = 0;
  }
}

static void time_clock(struct bus *bus, uint64_t cycle) {
  uint64_t *shortest = bus->scl ? &bus->shortest_high : &bus->shortest_low;
  if (bus->last_clock_edge && cycle - bus->last_clock_edge < *shortest) *shortest = cycle - bus->last_clock_edge;
  bus->last_clock_edge = cycle;
}

void bus_follow(struct bus *bus, int master_pulls_sda, int master_pulls_scl, uint64_t cycle) {
  const int scl = !master_pulls_scl && !bus->scl_jammed;
  if (scl != bus->scl) {
    time_clock(bus, cycle);
    bus->scl = scl;
    if (bus->phase != IDLE) {
      if (scl) {
        clock_rises(bus);
      } else {
        clock_falls(bus);
      }
    }
  }
  const int sda = !master_pulls_sda && !bus->sda_jammed && !bus->device_pulls_low;
  if (scl && sda != bus->sda) {  // A fall is a start, and a rise is a stop.
    bus->devices(BUS_END, 0);
    bus->phase = sda ? IDLE : ADDRESSING;
    bus->bits = 0;
  }
  bus->sda = sda;
}
