#include "frames.h"

#include <Arduino.h>
#include <util/crc16.h>

namespace frames {
namespace {

const uint8_t FLAG = 0x7E, ESCAPE = 0x7D, FLIP = 0x20;

uint8_t buffer[24];
uint8_t filled = 0;
bool escaped = false, overrun = false;

uint16_t checksum(const uint8_t *bytes, uint8_t length) {
  uint16_t crc = 0xFFFF;
  while (length--) crc = _crc_xmodem_update(crc, *bytes++);
  return crc;
}

void put(uint8_t value) {
  if (value == FLAG || value == ESCAPE) {
    Serial.write(ESCAPE);
    value ^= FLIP;
  }
  Serial.write(value);
}

}  // namespace

void poll(void (*receive)(const uint8_t *, uint8_t)) {
  for (int waiting = Serial.available(); waiting > 0; --waiting) {
    const uint8_t value = Serial.read();
    if (value == FLAG) {
      const uint8_t length = overrun || escaped ? 0 : filled;
      filled = 0;
      escaped = overrun = false;
      if (length > 2 && checksum(buffer, length) == 0) return receive(buffer, length - 2);
    } else if (value == ESCAPE) {
      escaped = true;
    } else if (filled == sizeof buffer) {
      overrun = true;
    } else {
      buffer[filled++] = escaped ? value ^ FLIP : value;
      escaped = false;
    }
  }
}

bool hasRoom(uint8_t length) { return Serial.availableForWrite() >= 2 * (length + 2) + 2; }

void send(const uint8_t *payload, uint8_t length) {
  const uint16_t crc = checksum(payload, length);
  Serial.write(FLAG);
  while (length--) put(*payload++);
  put(crc >> 8);
  put(crc & 0xFF);
  Serial.write(FLAG);
}

}  // namespace frames
