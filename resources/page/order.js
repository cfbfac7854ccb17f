// A participant's trials, in the very order that listening/trials.py gives for the same name.
"use strict";

// Return a function like Python's random.Random(text).random. Python seeds a Mersenne Twister
// (Matsumoto and Nishimura 1998) with the text and its SHA-512, read as one long number.
async function seededRandom(text) {
  const bytes = [...new TextEncoder().encode(text)];
  // Only a page on a server without HTTPS lacks SHA-512. Its order is then just another one.
  if (crypto.subtle) {
    bytes.push(...new Uint8Array(await crypto.subtle.digest("SHA-512", new Uint8Array(bytes))));
  }
  const key = new Uint32Array(Math.ceil(bytes.length / 4));
  bytes.reverse().forEach((byte, n) => (key[n >> 2] |= byte << (8 * (n % 4))));

  const SIZE = 624;
  const state = new Uint32Array(SIZE);
  const stirred = (n, factor) => Math.imul(state[n - 1] ^ (state[n - 1] >>> 30), factor);
  state[0] = 19650218;
  for (let n = 1; n < SIZE; n++) state[n] = stirred(n, 1812433253) + n;
  let place = 1;
  const mixIn = (factor, added) => {
    state[place] = (state[place] ^ stirred(place, factor)) + added;
    if (++place === SIZE) [state[0], place] = [state[SIZE - 1], 1];
  };
  for (let n = 0; n < SIZE; n++) mixIn(1664525, key[n % key.length] + (n % key.length));
  for (let n = 1; n < SIZE; n++) mixIn(1566083941, -place);
  state[0] = 0x80000000;

  place = 0;
  const nextWord = () => {
    const joined = (state[place] & 0x80000000) | (state[(place + 1) % SIZE] & 0x7fffffff);
    state[place] = state[(place + 397) % SIZE] ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0);
    let word = state[place];
    place = (place + 1) % SIZE;
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    return word ^ (word >>> 18);
  };
  return () => ((nextWord() >>> 5) * 2 ** 26 + (nextWord() >>> 6)) / 2 ** 53;
}

// Shuffle so that no two trials of one identity follow each other, nor the first follows `last`.
function shuffled(waiting, identity, last, random) {
  const left = new Map();
  for (const trial of waiting) left.set(identity(trial), (left.get(identity(trial)) ?? 0) + 1);
  const order = [];
  while (waiting.length) {
    // What makes up over half of the rest must come now, or it cannot be kept apart later.
    const pressing = [...left.keys()].filter((kind) => 2 * left.get(kind) > waiting.length);
    let index, drawn;
    do {
      index = Math.floor(random() * waiting.length);
      drawn = identity(waiting[index]);
    } while (pressing.length ? !pressing.includes(drawn) : drawn === last);
    order.push(...waiting.splice(index, 1));
    left.set(drawn, left.get(drawn) - 1);
    last = drawn;
  }
  return order;
}

async function planTrials({ design, trials: oneBlock }, participant) {
  const identity = (trial) => `${design.allow_repeats ? trial.block : ""}/${trial.identity}`;
  async function shuffledBlocks(blocks, seed) {
    const random = await seededRandom(seed);
    const trials = [];
    for (const block of blocks) {
      const waiting = oneBlock.map((trial) => ({ ...trial, block }));
      const last = trials.length ? identity(trials[trials.length - 1]) : null;
      trials.push(...shuffled(waiting, identity, last, random));
    }
    return trials;
  }
  const seed = `${design.seed}/${participant}`;
  const rounds = Array(Math.ceil(design.practice / oneBlock.length)).fill(0);
  const practice = await shuffledBlocks(rounds, `${seed}/practice`);
  const blocks = Array.from({ length: design.blocks }, (_, n) => n + 1);
  return [...practice.slice(0, design.practice), ...(await shuffledBlocks(blocks, seed))];
}

// P1, P2 and so on take the orders of the buttons in turn. Any other name draws one by lot.
async function buttonOrder({ design, button_orders: orders }, participant) {
  const number = participant.match(/[0-9]{1,9}$/);
  if (number) return orders[(Number(number[0]) + orders.length - 1) % orders.length];
  const random = await seededRandom(`${design.seed}/${participant}/buttons`);
  return orders[Math.floor(random() * orders.length)];
}
