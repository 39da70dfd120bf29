#include "pins.h"

#include "throttle.h"

namespace pins {

uint8_t inputs[INPUT_BYTES];

namespace {

enum Kind : uint8_t { UNUSED, SENSE, LEVEL, PULSE, SERVO, THROTTLE };
enum Value : uint8_t { OFF, ON, FLASH, FLASH_OPPOSITE, KEEP = 0xFF };
const uint16_t FLASH_MS = 1333;  // 45 a minute
// Between a spike of 1 ms and a magnet's pulse of 2 ms, of which the scanning may miss a little at each end.
const uint16_t SHORTEST_PULSE_US = 1200;

// What one pin is for, and its value. The fields are packed, since an Uno has only 2 kB.
struct Pin {
  uint8_t kind : 3;
  bool activeLow : 1, wanted : 1, brief : 1;
  uint8_t value, safe;
  union {
    uint8_t onceArmed;      // of a level
    uint16_t milliseconds;  // of a pulse
  };
  uint16_t since;  // when it was last set, in milliseconds
} table[MOST];

// One of the board's own inputs, in a form that is quick to scan.
struct Sensor {
  volatile uint8_t *port;
  uint8_t mask, idle;  // its bit in that port, and what that reads while it is not active
  uint8_t byte, bit;   // its place in `inputs`
  bool brief, timing;
  uint16_t since;  // in microseconds, while it is timing a pulse
} sensors[NUM_DIGITAL_PINS];
uint8_t sensorCount = 0;
uint8_t unreported[OWN_INPUT_BYTES];  // a bit for each brief input whose pulse the host has yet to hear of

uint16_t flashStart = 0;
bool firstHalf = true;  // of the period of the flashing

bool isOwn(uint8_t pin) { return pin < NUM_DIGITAL_PINS; }

void setMode(uint8_t pin, uint8_t mode) {
  if (isOwn(pin)) {
    pinMode(pin, mode);
  } else {
    expanders::setMode(pin, mode);
  }
}

void show(uint8_t pin) {
  const Pin &entry = table[pin];
  if (entry.kind == THROTTLE) return throttle::set(pin, entry.value);
  const bool on = entry.value == ON || entry.value == (firstHalf ? FLASH : FLASH_OPPOSITE);
  if (isOwn(pin)) {
    digitalWrite(pin, on != entry.activeLow);
  } else {
    expanders::setLevel(pin, on != entry.activeLow);
  }
}

// Makes a pin an output. The level goes before the direction, so that an active-low relay never pulls in.
void asOutput(uint8_t pin, Kind kind, bool activeLow) {
  Pin &entry = table[pin];
  entry.wanted = true;
  if (entry.kind == kind && entry.activeLow == activeLow) return;
  entry.kind = kind;
  entry.activeLow = activeLow;
  entry.value = OFF;
  show(pin);
  setMode(pin, OUTPUT);
}

// A brief input counts once it has lasted long enough, and then for as long as it is unreported.
bool isPulse(Sensor &sensor, bool closed) {
  if (inputs[sensor.byte] & sensor.bit) return closed || (unreported[sensor.byte] & sensor.bit);
  const bool wasTiming = sensor.timing;
  sensor.timing = closed;
  if (!closed) return false;
  const uint16_t now = micros();
  if (!wasTiming) sensor.since = now;
  if ((uint16_t)(now - sensor.since) < SHORTEST_PULSE_US) return false;
  sensor.timing = false;
  unreported[sensor.byte] |= sensor.bit;
  return true;
}

}  // namespace

void asInput(uint8_t pin, bool activeLow, bool brief) {
  table[pin] = {SENSE, activeLow, true, brief, OFF, OFF, {OFF}, 0};
  setMode(pin, activeLow ? INPUT_PULLUP : INPUT);
}

void asLevel(uint8_t pin, bool activeLow, uint8_t safe, uint8_t valueOnceArmed, bool adopt) {
  if (adopt && table[pin].kind == LEVEL && table[pin].activeLow == activeLow) valueOnceArmed = table[pin].value;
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

// A throttle starts from zero at each connection.
void asThrottle(uint8_t pin) {
  asOutput(pin, THROTTLE, false);
  table[pin].safe = OFF;
}

void vacate(uint8_t first, uint8_t count) { memset(table + first, 0, count * sizeof(Pin)); }

void forget() {
  for (Pin &entry : table) entry.wanted = false;
}

void arm() {
  sensorCount = 0;
  memset(inputs, 0, sizeof inputs);
  reported();
  for (uint8_t pin = 2; pin < MOST; ++pin) {
    Pin &entry = table[pin];
    if (!entry.wanted && entry.kind != UNUSED) {
      entry.kind = UNUSED;
      if (isOwn(pin)) {
        pinMode(pin, INPUT);
      } else {
        expanders::release(pin);
      }
    } else if (entry.kind == LEVEL) {
      set(pin, entry.onceArmed);
    } else if (entry.kind == SENSE && isOwn(pin)) {
      const uint8_t mask = digitalPinToBitMask(pin);
      sensors[sensorCount++] = {portInputRegister(digitalPinToPort(pin)), mask, (uint8_t)(entry.activeLow ? mask : 0),
                                (uint8_t)(pin / 8), (uint8_t)_BV(pin % 8), entry.brief, false, 0};
    }
  }
}

void goSafe() {
  for (uint8_t pin = 2; pin < MOST; ++pin) {
    if (table[pin].safe != KEEP) set(pin, table[pin].safe);
  }
}

void set(uint8_t pin, uint8_t value) {
  Pin &entry = table[pin];
  if (entry.kind != LEVEL && entry.kind != PULSE && entry.kind != THROTTLE) return;
  entry.value = value;
  entry.since = millis();
  show(pin);
}

void alignFlashing(uint16_t phase) { flashStart = (uint16_t)millis() - phase; }

void tick(uint16_t now) {
  static uint16_t last = 0;
  if (now == last) return;
  last = now;
  if ((uint16_t)(now - flashStart) >= FLASH_MS) flashStart += FLASH_MS;
  firstHalf = (uint16_t)(now - flashStart) < FLASH_MS / 2;
  for (uint8_t pin = 2, end = expanders::endOfPins(); pin < end; ++pin) {
    const Pin &entry = table[pin];
    if (entry.value == OFF) continue;
    if (entry.kind == PULSE && (uint16_t)(now - entry.since) >= entry.milliseconds) set(pin, OFF);
    if (entry.kind == LEVEL && entry.value != ON) show(pin);
  }
}

bool readInputs() {
  bool changed = false;
  for (Sensor *sensor = sensors; sensor < sensors + sensorCount; ++sensor) {
    const bool closed = (*sensor->port & sensor->mask) != sensor->idle;
    const bool active = sensor->brief ? isPulse(*sensor, closed) : closed;
    if (active != ((inputs[sensor->byte] & sensor->bit) != 0)) {
      inputs[sensor->byte] ^= sensor->bit;
      changed = true;
    }
  }
  return changed;
}

void reported() { memset(unreported, 0, sizeof unreported); }

}  // namespace pins
