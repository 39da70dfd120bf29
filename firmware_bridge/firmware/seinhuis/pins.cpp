#include "pins.h"

namespace pins {

uint8_t inputs[INPUT_BYTES];

namespace {

enum Kind : uint8_t { UNUSED, SENSE, LEVEL, PULSE, SERVO };
enum Value : uint8_t { OFF, ON, FLASH, FLASH_OPPOSITE, KEEP = 0xFF };
const uint16_t FLASH_MS = 1333;  // 45 a minute

struct Pin {
  Kind kind;
  bool activeLow, wanted;
  uint8_t value, safe, onceArmed;
  uint16_t milliseconds, since;
} table[NUM_DIGITAL_PINS];

// The inputs again, in a form that is quick to scan.
struct Sensor {
  volatile uint8_t *port;
  uint8_t mask, idle, byte, bit;
} sensors[NUM_DIGITAL_PINS];
uint8_t sensorCount = 0;

uint16_t flashStart = 0;
bool firstHalf = true;

void show(uint8_t pin) {
  const Pin &p = table[pin];
  const bool on = p.value == ON || p.value == (firstHalf ? FLASH : FLASH_OPPOSITE);
  digitalWrite(pin, on != p.activeLow);
}

// The level goes before the direction, so that an active-low relay never pulls in.
void asOutput(uint8_t pin, Kind kind, bool activeLow) {
  Pin &p = table[pin];
  p.wanted = true;
  if (p.kind == kind && p.activeLow == activeLow) return;
  p.kind = kind;
  p.activeLow = activeLow;
  p.value = OFF;
  show(pin);
  pinMode(pin, OUTPUT);
}

}  // namespace

void asInput(uint8_t pin, bool activeLow) {
  table[pin] = {SENSE, activeLow, true, OFF, OFF, OFF, 0, 0};
  pinMode(pin, activeLow ? INPUT_PULLUP : INPUT);
}

void asLevel(uint8_t pin, bool activeLow, uint8_t safe, uint8_t valueOnceArmed) {
  asOutput(pin, LEVEL, activeLow);
  table[pin].safe = safe;
  table[pin].onceArmed = valueOnceArmed;
}

void asPulse(uint8_t pin, bool activeLow, uint16_t milliseconds) {
  asOutput(pin, PULSE, activeLow);
  table[pin].safe = OFF;
  table[pin].milliseconds = milliseconds;
}

void asServo(uint8_t pin) { asOutput(pin, SERVO, false); }

void forget() {
  for (Pin &p : table) p.wanted = false;
}

void arm() {
  sensorCount = 0;
  memset(inputs, 0, sizeof inputs);
  for (uint8_t pin = 2; pin < NUM_DIGITAL_PINS; ++pin) {
    Pin &p = table[pin];
    if (!p.wanted && p.kind != UNUSED) {
      p.kind = UNUSED;
      pinMode(pin, INPUT);
    } else if (p.kind == LEVEL) {
      set(pin, p.onceArmed);
    } else if (p.kind == SENSE) {
      const uint8_t mask = digitalPinToBitMask(pin);
      sensors[sensorCount++] = {portInputRegister(digitalPinToPort(pin)), mask, (uint8_t)(p.activeLow ? mask : 0),
                                (uint8_t)(pin / 8), (uint8_t)_BV(pin % 8)};
    }
  }
}

void goSafe() {
  for (uint8_t pin = 2; pin < NUM_DIGITAL_PINS; ++pin) {
    if (table[pin].safe != KEEP) set(pin, table[pin].safe);
  }
}

void set(uint8_t pin, uint8_t value) {
  Pin &p = table[pin];
  if (p.kind != LEVEL && p.kind != PULSE) return;
  p.value = value;
  p.since = millis();
  show(pin);
}

void alignFlashing(uint16_t phase) { flashStart = (uint16_t)millis() - phase; }

void tick(uint16_t now) {
  static uint16_t last = 0;
  if (now == last) return;
  last = now;
  if ((uint16_t)(now - flashStart) >= FLASH_MS) flashStart += FLASH_MS;
  firstHalf = (uint16_t)(now - flashStart) < FLASH_MS / 2;
  for (uint8_t pin = 2; pin < NUM_DIGITAL_PINS; ++pin) {
    const Pin &p = table[pin];
    if (p.value == OFF) continue;
    if (p.kind == PULSE && (uint16_t)(now - p.since) >= p.milliseconds) set(pin, OFF);
    if (p.kind == LEVEL && p.value != ON) show(pin);
  }
}

bool readInputs() {
  bool changed = false;
  for (const Sensor *s = sensors; s < sensors + sensorCount; ++s) {
    const bool active = (*s->port & s->mask) != s->idle;
    if (active != ((inputs[s->byte] & s->bit) != 0)) {
      inputs[s->byte] ^= s->bit;
      changed = true;
    }
  }
  return changed;
}

}  // namespace pins
