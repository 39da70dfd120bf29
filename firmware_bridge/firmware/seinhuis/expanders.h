// The PCA9685s and MCP23017s on the board's I2C bus. Their pins are numbered on from the board's own, 16 for each.
//
// The functions for a pin only note what is wanted, and tick() sends it, one short transfer at a time.
#pragma once
#include <Arduino.h>

namespace expanders {

const uint8_t MOST = NUM_DIGITAL_PINS > 20 ? 8 : 2;
const uint8_t PINS_EACH = 16;
const uint8_t FIRST_PIN = (NUM_DIGITAL_PINS + 7) / 8 * 8;

enum Trouble : uint8_t { NONE, NO_ANSWER, STUCK, WAS_RESET };

struct Fault {
  Trouble trouble;
  uint8_t address;
};

// Switches the expanders' outputs off. After a reset the board's own pins float, but an expander keeps its outputs.
void begin();

// Puts an expander in a place; its address tells its kind. Says whether it is new there, so the old pins are void.
bool attach(uint8_t place, uint8_t address);
void forget();  // an expander that is not attached again before arm() is switched off
void arm();
bool starting();
uint8_t endOfPins();  // one more than the highest pin in use, the board's own included

void setMode(uint8_t pin, uint8_t mode);  // as pinMode
void release(uint8_t pin);
void setLevel(uint8_t pin, bool high);
void setWidth(uint8_t pin, uint16_t microseconds, uint16_t atLeast);  // a width of 0 ends the pulses

// Serves the next expander. Puts a bit for each of its active inputs in `inputs`, and sets `changed` if one is new.
Fault tick(uint16_t now, uint8_t *inputs, bool &changed);
void flush();  // sends every output at once, for when tick() is no longer called

}  // namespace expanders
