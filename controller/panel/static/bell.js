// A bell, struck in software.

const OVERTONES = [
  { hertz: 1180, loudness: 0.12 },
  { hertz: 2830, loudness: 0.05 },
  { hertz: 4410, loudness: 0.02 },
];

/** @type {AudioContext | null} */
let audio = null;
export let muted = localStorage.getItem("muted") === "yes";

// A browser lets a page make sound only after a touch.
addEventListener("pointerdown", () => (audio ??= new AudioContext()), { once: true });

export function switchSound() {
  muted = !muted;
  localStorage.setItem("muted", muted ? "yes" : "no");
}

export function strike() {
  if (muted || !audio) return;
  for (const { hertz, loudness } of OVERTONES) {
    const tone = new OscillatorNode(audio, { frequency: hertz });
    const volume = new GainNode(audio, { gain: loudness });
    volume.gain.setTargetAtTime(0, audio.currentTime, 0.18);
    tone.connect(volume).connect(audio.destination);
    tone.start();
    tone.stop(audio.currentTime + 1.2);
  }
}
