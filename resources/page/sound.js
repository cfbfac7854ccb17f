// Decoding all the sounds before the first trial, and playing one trial's sounds.
"use strict";

class Loudspeaker {
  constructor({ rate, edge_seconds: edgeSeconds, design }) {
    Object.assign(this, { rate, edgeSeconds, gap: design.gap, sounds: new Map() });
  }

  async load() {
    const decoder = new OfflineAudioContext(1, 1, this.rate);
    for (const element of document.querySelectorAll("script[data-sound]")) {
      const text = atob(element.textContent);
      const bytes = new Uint8Array(text.length);
      for (let n = 0; n < text.length; n++) bytes[n] = text.charCodeAt(n);
      const decoded = await decoder.decodeAudioData(bytes.buffer);
      this.sounds.set(element.dataset.sound, decoded.getChannelData(0));
      element.remove();
    }
  }

  // Browsers allow sound only in answer to a click or a key, so call this from one.
  wake() {
    // At the sounds' own rate, the browser resamples them with its best method, if at all.
    this.context ??= new AudioContext({ sampleRate: this.rate, latencyHint: "balanced" });
    this.context.resume();
  }

  // Join the sounds, each after its silence and with faded edges, and note when each begins.
  prepare(codes) {
    const sounds = codes.map((code) => this.sounds.get(code));
    const silence = Math.round(this.gap * this.rate);
    const length = sounds.reduce((sum, sound) => sum + silence + sound.length, 0);
    this.buffer = this.context.createBuffer(1, length, this.rate);
    this.onsets = [];
    const samples = this.buffer.getChannelData(0);
    let place = 0;
    for (const sound of sounds) {
      place += silence;
      this.onsets.push(place / this.rate);
      sound.forEach((sample, n) => {
        const fromEdge = Math.min(n + 1, sound.length - n) / this.rate;
        samples[place++] = sample * Math.min(fromEdge / this.edgeSeconds, 1);
      });
    }
  }

  play() {
    this.stop();
    this.gain = new GainNode(this.context);
    const source = new AudioBufferSourceNode(this.context, { buffer: this.buffer });
    source.connect(this.gain).connect(this.context.destination);
    // A start a little ahead is kept exactly. One between two samples would be interpolated.
    this.start = Math.round((this.context.currentTime + 0.05) * this.rate) / this.rate;
    source.start(this.start);
  }

  // Without a sound device, or after a phone call, the browser's clock stands still.
  isStalled() {
    if (this.context.state === "running") this.lastRunning = performance.now();
    return performance.now() - (this.lastRunning ??= performance.now()) > 3000;
  }

  stop() {
    this.gain?.gain.setTargetAtTime(0, this.context.currentTime, this.edgeSeconds);
  }

  // Return how many seconds of the trial had reached the ear at a time of performance.now().
  heard() {
    // Firefox can freeze for good when it is asked for the latency, so it goes without.
    if (navigator.userAgent.includes("Gecko/")) {
      return { seconds: this.context.currentTime - this.start, at: performance.now() };
    }
    const { contextTime, performanceTime } = this.context.getOutputTimestamp();
    return { seconds: contextTime - this.start, at: performanceTime };
  }
}
