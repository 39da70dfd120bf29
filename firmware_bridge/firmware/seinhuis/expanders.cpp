#include "expanders.h"

#include <avr/eeprom.h>

#include "bus.h"

namespace expanders {
namespace {

namespace pca {
const uint8_t FIRST_ADDRESS = 0x40;
const uint8_t MODE1 = 0x00, MODE2 = 0x01, LED0 = 0x06, ALL_OFF_HIGH_BYTE = 0xFD, PRE_SCALE = 0xFE;
const uint8_t RESTART = 0x80, AUTO_INCREMENT = 0x20, SLEEP = 0x10, TOTEM_POLE = 0x04;
const uint16_t FULL = 0x1000;
const uint8_t MEGAHERTZ = 25, DIVIDER = 122;  // for 50 frames of 4096 counts a second
}  // namespace pca

namespace mcp {
const uint8_t IODIR = 0x00, IPOL = 0x02, DEFVAL = 0x06, IOCON = 0x0A, GPPU = 0x0C, GPIO = 0x12, OLAT = 0x14;
const uint8_t IOCON_IF_BANKED = 0x05;
const uint16_t MARK = 0xA55A;  // kept in DEFVAL, which is otherwise unused, so that a reset always shows
}  // namespace mcp

const uint8_t POLL_MS = 2, VERIFY_MS = 100, RETRY_MS = 100;
const uint8_t TRIES_TO_SWITCH_OFF = 3;
uint8_t *const STORED_ADDRESSES = (uint8_t *)32;  // in the EEPROM, after the name

// One PCA9685 or MCP23017, with what its pins should be and how far it has been told.
struct Expander {
  uint8_t address;  // 0 for a free place
  bool wanted, hasBeenArmed, isSetUp, isReady, hasFailed;
  uint16_t outputs, sensed, floating;  // a bit for each pin; an input that is not floating is pulled up
  uint16_t unsent;                     // the outputs that the chip does not have yet
  uint16_t counts[PINS_EACH];          // of each output's pulse: 0 is low and FULL is high
  uint8_t lastSent, refreshed;         // the output that was last sent, and the one that was last refreshed
  uint16_t polled, verified;           // when each was last done, in milliseconds
} table[MOST];

uint8_t used = 0;  // one more than the last place with an expander
Trouble trouble = NONE;

bool isPca(uint8_t address) { return address >= pca::FIRST_ADDRESS; }
Expander &ownerOf(uint8_t pin) { return table[(uint8_t)(pin - FIRST_PIN) / PINS_EACH]; }
uint8_t numberOf(uint8_t pin) { return (uint8_t)(pin - FIRST_PIN) % PINS_EACH; }
uint16_t bitOf(uint8_t pin) { return 1u << numberOf(pin); }

// After one transfer has failed, the others of the same job are left out.
void put(uint8_t address, uint8_t firstRegister, const void *bytes, uint8_t count) {
  if (!trouble) trouble = (Trouble)bus::write(address, firstRegister, (const uint8_t *)bytes, count);
}

void putByte(uint8_t address, uint8_t where, uint8_t value) { put(address, where, &value, 1); }
void putWord(uint8_t address, uint8_t where, uint16_t value) { put(address, where, &value, 2); }

uint16_t get(uint8_t address, uint8_t firstRegister, uint8_t count) {
  uint16_t value = 0;
  if (!trouble) trouble = (Trouble)bus::read(address, firstRegister, (uint8_t *)&value, count);
  return value;
}

void switchOff(uint8_t address) {
  for (uint8_t tries = 0; address && tries < TRIES_TO_SWITCH_OFF; ++tries) {
    trouble = NONE;
    if (isPca(address)) {
      putByte(address, pca::ALL_OFF_HIGH_BYTE, pca::FULL >> 8);
    } else {
      putWord(address, mcp::IODIR, 0xFFFF);
    }
    if (!trouble) return;
  }
}

uint16_t pullUps(const Expander &chip) { return chip.sensed & ~chip.floating; }

bool hasItsSettings(const Expander &chip) {
  if (!isPca(chip.address)) {
    return get(chip.address, mcp::DEFVAL, 2) == mcp::MARK && get(chip.address, mcp::IPOL, 2) == 0 &&
           get(chip.address, mcp::GPPU, 2) == pullUps(chip) &&
           get(chip.address, mcp::IODIR, 2) == (uint16_t)~chip.outputs;
  }
  return (get(chip.address, pca::MODE1, 1) & ~pca::RESTART) == pca::AUTO_INCREMENT &&
         get(chip.address, pca::PRE_SCALE, 1) == pca::DIVIDER - 1;
}

// Makes one transfer. A PCA9685 takes one output in it, and an MCP23017 takes all of them.
void sendOutputs(Expander &chip) {
  if (isPca(chip.address)) {
    // The outputs take turns, so that one busy servo cannot keep a signal from going to stop.
    uint8_t number = chip.lastSent;
    do number = (number + 1) % PINS_EACH;
    while (!(chip.unsent >> number & 1));
    chip.lastSent = number;
    const uint16_t counts = chip.counts[number];
    const uint16_t onAndOff[] = {(uint16_t)(counts & pca::FULL), counts ? (uint16_t)(counts & ~pca::FULL) : pca::FULL};
    put(chip.address, pca::LED0 + 4 * number, onAndOff, sizeof onAndOff);
    if (!trouble) chip.unsent &= ~(1u << number);
  } else {
    uint16_t levels = 0;
    for (uint8_t number = PINS_EACH; number--;) levels = levels << 1 | (chip.counts[number] != 0);
    putWord(chip.address, mcp::OLAT, levels);
    if (!trouble) chip.unsent = 0;
  }
}

void setUp(Expander &chip) {
  if (isPca(chip.address)) {
    if (!hasItsSettings(chip)) {
      putByte(chip.address, pca::MODE1, pca::AUTO_INCREMENT | pca::SLEEP);  // PRE_SCALE takes writes only in sleep.
      putByte(chip.address, pca::PRE_SCALE, pca::DIVIDER - 1);
      putByte(chip.address, pca::MODE1, pca::AUTO_INCREMENT);
      delayMicroseconds(500);  // The oscillator starts.
    }
    putByte(chip.address, pca::MODE2, pca::TOTEM_POLE);
    chip.unsent = 0xFFFF;
  } else {
    putByte(chip.address, mcp::IOCON_IF_BANKED, 0);  // Another program may have left it in either mode.
    putByte(chip.address, mcp::IOCON, 0);
    putWord(chip.address, mcp::IPOL, 0);
    putWord(chip.address, mcp::DEFVAL, mcp::MARK);
    sendOutputs(chip);  // The level goes before the direction, so that an active-low relay never pulls in.
    putWord(chip.address, mcp::GPPU, pullUps(chip));
    putWord(chip.address, mcp::IODIR, ~chip.outputs);
  }
  chip.isSetUp = !trouble;
}

// Reads the inputs, and now and then checks the settings.
// A reset changes how the inputs read, so a change is believed only of a chip that still has its settings.
void poll(Expander &chip, uint16_t now, uint16_t &inputs, bool &changed) {
  chip.polled = now;
  const uint16_t active = chip.sensed ? (get(chip.address, mcp::GPIO, 2) ^ ~chip.floating) & chip.sensed : 0;
  if (active != inputs || (uint16_t)(now - chip.verified) >= VERIFY_MS) {
    chip.verified = now;
    if (!hasItsSettings(chip) && !trouble) trouble = WAS_RESET;
    // One output is sent again each time, so that a transfer that was garbled does not stand for long.
    chip.refreshed = (chip.refreshed + 1) % PINS_EACH;
    chip.unsent |= 1u << chip.refreshed;
  }
  if (trouble) return;
  changed |= active != inputs || !chip.isReady;
  inputs = active;
  chip.isReady = true;
}

void setCounts(uint8_t pin, uint16_t counts) {
  Expander &chip = ownerOf(pin);
  uint16_t &present = chip.counts[numberOf(pin)];
  if (present != counts) chip.unsent |= bitOf(pin);
  present = counts;
}

void vacate(Expander &chip) {
  switchOff(chip.address);
  memset(&chip, 0, sizeof chip);
}

}  // namespace

void begin() {
  for (uint8_t place = 0; place < MOST; ++place) {
    const uint8_t address = eeprom_read_byte(STORED_ADDRESSES + place);
    if (address < 0x80) switchOff(address);
  }
}

bool attach(uint8_t place, uint8_t address) {
  Expander &chip = table[place];
  const bool isNew = chip.address != address;
  if (isNew) vacate(chip);
  chip.address = address;
  chip.wanted = true;
  used = max(used, (uint8_t)(place + 1));
  return isNew;
}

void forget() {
  for (Expander &chip : table) chip.wanted = false;
}

void arm() {
  used = 0;
  for (uint8_t place = 0; place < MOST; ++place) {
    Expander &chip = table[place];
    if (!chip.wanted) vacate(chip);
    if (chip.address) used = place + 1;
    chip.hasBeenArmed = chip.address;
    chip.isSetUp = chip.isReady = chip.hasFailed = false;
    eeprom_update_byte(STORED_ADDRESSES + place, chip.address ? chip.address : 0xFF);
  }
}

bool starting() {
  for (uint8_t place = 0; place < used; ++place) {
    if (table[place].address && !table[place].isReady) return true;
  }
  return false;
}

uint8_t endOfPins() { return used ? FIRST_PIN + used * PINS_EACH : NUM_DIGITAL_PINS; }

void release(uint8_t pin) {
  Expander &chip = ownerOf(pin);
  const uint16_t others = ~bitOf(pin);
  chip.outputs &= others;
  chip.sensed &= others;
  chip.floating &= others;
  chip.isSetUp = false;
  if (isPca(chip.address)) setCounts(pin, 0);
}

void setMode(uint8_t pin, uint8_t mode) {
  Expander &chip = ownerOf(pin);
  const uint16_t bit = bitOf(pin);
  chip.outputs = mode == OUTPUT ? chip.outputs | bit : chip.outputs & ~bit;
  chip.sensed = mode == OUTPUT ? chip.sensed & ~bit : chip.sensed | bit;
  chip.floating = mode == INPUT ? chip.floating | bit : chip.floating & ~bit;
  chip.isSetUp = false;
}

void setLevel(uint8_t pin, bool high) { setCounts(pin, high ? pca::FULL : 0); }

void setWidth(uint8_t pin, uint16_t microseconds, uint16_t atLeast) {
  const uint16_t counts = microseconds * pca::MEGAHERTZ / pca::DIVIDER;
  // The division has rounded down. One count is added if the pulse would then be shorter than `atLeast`.
  setCounts(pin, counts + (microseconds && counts * pca::DIVIDER < atLeast * pca::MEGAHERTZ));
}

Fault tick(uint16_t now, uint8_t *inputs, bool &changed) {
  static uint8_t place = 0;
  if (!used) return {NONE, 0};
  place = place + 1 < used ? place + 1 : 0;
  Expander &chip = table[place];
  const uint16_t waited = now - chip.polled;
  if (!chip.hasBeenArmed || (chip.hasFailed && waited < RETRY_MS)) return {NONE, 0};
  trouble = NONE;
  if (!chip.isSetUp) {
    setUp(chip);
  } else {
    if (chip.unsent) sendOutputs(chip);
    // The first poll makes a chip ready, so it waits until every output has been sent.
    const bool isDue = chip.isReady ? waited >= (chip.sensed ? POLL_MS : VERIFY_MS) : !chip.unsent;
    if (isDue) poll(chip, now, ((uint16_t *)inputs)[place], changed);
  }
  chip.hasFailed = trouble;
  if (trouble) {
    chip.isSetUp = chip.isReady = false;
    chip.polled = now;
  }
  return {trouble, chip.address};
}

void flush() {
  for (Expander &chip : table) {
    trouble = NONE;
    while (chip.address && chip.unsent && !trouble) sendOutputs(chip);
  }
}

}  // namespace expanders
