// The seinhuis firmware, for Uno, Nano and Mega. It knows pins and nothing of railways: the host
// configures it at each connection. docs/protocol.md describes the messages.

#include <Arduino.h>
#include <avr/eeprom.h>
#include <avr/wdt.h>

#include "frames.h"
#include "pins.h"
#include "servos.h"

namespace {

const uint8_t VERSION = 3;
const uint16_t DEADLINE_MS = 500;
const uint8_t NAME_LENGTH = 16;
const uint8_t NAME_FORMAT = 1;  // in EEPROM byte 0, with the name after it

enum Message : uint8_t { HELLO = 1, NAME, INPUT_PIN, LEVEL_PIN, PULSE_PIN, SERVO_PIN, ARM, SET, BEAT, THROTTLE_PIN };
enum Reply : uint8_t { IDENTITY = 0x81, STATUS };
enum Phase : uint8_t { SAFE, STARTING, ARMED };
enum Flag : uint8_t { ACTIVE_LOW = 1, BOUNCE = 2, HOLD = 4, BRIEF = 8, ADOPT = 16 };

volatile bool armed = false;
bool mayArm = false;  // only once after each hello, so that a late ARM cannot undo a trip
bool statusDue = false;
uint8_t expected = 0;
uint16_t lastBeat = 0;

uint16_t wordAt(const uint8_t *bytes) { return bytes[0] | (uint16_t)bytes[1] << 8; }

void goSafe() {
  armed = false;
  pins::goSafe();
  servos::goSafe();
}

void sendIdentity() {
  uint8_t reply[3 + NAME_LENGTH] = {IDENTITY, VERSION, NUM_DIGITAL_PINS};
  if (eeprom_read_byte(nullptr) == NAME_FORMAT) eeprom_read_block(reply + 3, (const void *)1, NAME_LENGTH);
  frames::send(reply, sizeof reply);
}

void sendStatus() {
  const Phase phase = !armed ? SAFE : servos::starting() ? STARTING : ARMED;
  uint8_t reply[3 + pins::INPUT_BYTES] = {STATUS, expected, phase};
  memcpy(reply + 3, pins::inputs, pins::INPUT_BYTES);
  frames::send(reply, sizeof reply);
  pins::reported();
  statusDue = false;
}

void greet() {
  goSafe();
  pins::forget();
  servos::forget();
  expected = 0;
  mayArm = true;
  sendIdentity();
}

void configure(uint8_t type, const uint8_t *body, uint8_t length) {
  const uint8_t pin = body[0], flags = body[1];
  if (length < 2 || pin < 2 || pin >= NUM_DIGITAL_PINS) return;
  if (type != SERVO_PIN) servos::drop(pin);
  if (type == INPUT_PIN && length == 2) {
    pins::asInput(pin, flags & ACTIVE_LOW, flags & BRIEF);
  } else if (type == LEVEL_PIN && length == 4) {
    pins::asLevel(pin, flags & ACTIVE_LOW, body[2], body[3], flags & ADOPT);
  } else if (type == PULSE_PIN && length == 4) {
    pins::asPulse(pin, flags & ACTIVE_LOW, wordAt(body + 2));
  } else if (type == THROTTLE_PIN && length == 2) {
    pins::asThrottle(pin);
  } else if (type == SERVO_PIN && length == 12) {
    const servos::Setting setting = {wordAt(body + 2), wordAt(body + 4),      wordAt(body + 6),
                                     wordAt(body + 8), (flags & BOUNCE) != 0, (flags & HOLD) != 0};
    pins::asServo(pin);
    servos::configure(pin, setting, wordAt(body + 10));
    if (armed) servos::move(pin, wordAt(body + 10));
  }
}

void obey(uint8_t type, const uint8_t *body, uint8_t length) {
  if (type == BEAT && length == 2) {
    lastBeat = millis();
    pins::alignFlashing(wordAt(body));
  } else if (type == SET && length == 3) {
    if (armed && body[0] < NUM_DIGITAL_PINS) {
      pins::set(body[0], body[1]);
      servos::move(body[0], wordAt(body + 1));
    }
  } else if (type == ARM && mayArm) {
    mayArm = false;
    lastBeat = millis();
    pins::arm();
    servos::arm();
    armed = true;
  } else if (type == NAME && length == NAME_LENGTH && !armed) {
    eeprom_update_block(body, (void *)1, NAME_LENGTH);
    eeprom_update_byte(nullptr, NAME_FORMAT);
  } else if ((type >= INPUT_PIN && type <= SERVO_PIN) || type == THROTTLE_PIN) {
    configure(type, body, length);
  }
}

// All but HELLO are numbered, and taken only in turn. So a heartbeat counts only if nothing before it was lost.
void receive(const uint8_t *frame, uint8_t length) {
  if (length == 1 && frame[0] == HELLO) return greet();
  if (length >= 2 && frame[1] == expected) {
    ++expected;
    obey(frame[0], frame + 2, length - 2);
  }
  statusDue = true;
}

}  // namespace

// The main loop has hung. The watchdog never resets the chip, because the old Nano bootloader would not return.
ISR(WDT_vect) {
  goSafe();
  servos::jumpToSafe();
}

void setup() {
  cli();
  MCUSR = 0;
  wdt_reset();
  WDTCSR = _BV(WDCE) | _BV(WDE);
  WDTCSR = _BV(WDIE) | _BV(WDP2);  // interrupt only, after 250 ms
  sei();
  Serial.begin(115200);
  servos::begin();
  sendIdentity();
}

void loop() {
  wdt_reset();
  frames::poll(receive);
  const uint16_t now = millis();
  if (armed && (uint16_t)(now - lastBeat) > DEADLINE_MS) {
    goSafe();
    statusDue = true;
  }
  pins::tick(now);
  // A busy lap on a Mega is so long that one look at the inputs would cut a short pulse too short.
  if (pins::readInputs()) statusDue = true;
  servos::tick(now);
  if (pins::readInputs()) statusDue = true;
  if (statusDue && frames::hasRoom(3 + pins::INPUT_BYTES)) sendStatus();
}
