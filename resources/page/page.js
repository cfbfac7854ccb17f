// What the participant sees and does. All words are set as text, never as HTML.
"use strict";

const part = (id) => document.getElementById(id);
const experiment = JSON.parse(part("experiment").textContent);
const { design, wording } = experiment;
const loudspeaker = new Loudspeaker(experiment);
let sitting; // the run in this tab, with its trials and the order of its buttons
let current; // the trial being heard, and since when it can be answered

function added(parent, tag, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  element.dir = "auto";
  return element;
}

function show(id, focused) {
  for (const page of ["welcome", "pause", "trial", "end"]) part(page).hidden = page !== id;
  part(focused).focus({ preventScroll: true });
  scrollTo(0, 0);
}

const typedCode = () => part("name").value.trim().normalize("NFC");

// Nothing of an earlier listener is filled in. Going on with a run is always a choice.
function welcome(notice = "") {
  sitting = current = null;
  loudspeaker.stop();
  part("form").reset();
  part("refusal").textContent = notice;
  show("welcome", "name");
  return offerOpenRuns();
}

function offerOpenRuns() {
  const runs = Run.storedFor(experiment);
  return offer(runs.filter((run) => !run.isSaved), wording.earlier_text);
}

async function offer(runs, text) {
  const plans = await Promise.all(runs.map((run) => planTrials(experiment, run.participant)));
  part("runs").replaceChildren();
  runs.forEach((run, n) => {
    const isOpen = run.fits(plans[n]) && run.rows.length < plans[n].length;
    const done = run.rows.filter((row) => row.block).length;
    const label = isOpen
      ? `${wording.resume_label} ${run.participant} (${done} / ${plans[n].length - design.practice})`
      : `${wording.save_label}: ${run.participant}`;
    added(part("runs"), "button", label).onclick = () => takeUp(run);
  });
  part("earlier-text").textContent = text;
  part("earlier").hidden = !runs.length;
}

async function submit(event) {
  event.preventDefault();
  const code = typedCode();
  const fault = faultOf(code, experiment.longest_name);
  const used = Run.storedFor(experiment).filter((run) => codeKey(run.participant) === codeKey(code));
  if (fault === null && !used.length) return begin();
  part("name").focus();
  if (fault !== null) {
    part("refusal").textContent = `${fault && `✗ ${fault}\n`}${wording.bad_name_text}`;
    return;
  }
  part("refusal").textContent = wording.used_name_text;
  await offer(used, "");
  added(part("runs"), "button", `${wording.restart_label} ${code}`).onclick = begin;
  part("earlier").scrollIntoView({ block: "nearest" });
}

function begin() {
  const replies = experiment.questions.map(({ column }) => [column, part(column).value.trim()]);
  return takeUp(Run.begin(experiment, typedCode(), Object.fromEntries(replies)));
}

async function takeUp(run) {
  if (sitting) return;
  loudspeaker.wake();
  run.claim();
  const { participant } = run;
  sitting = { run };
  part("form").reset();
  const trials = await planTrials(experiment, participant);
  sitting = { run, trials, buttons: await buttonOrder(experiment, participant) };
  part("answers").replaceChildren();
  sitting.buttons.forEach((number, place) => {
    const box = added(part("answers"), "div");
    const button = added(box, "button", experiment.answers[number - 1]);
    button.onclick = () => answer(number);
    added(box, "small", `[${experiment.keys[place]}]`);
  });
  // Answers to an experiment that has changed since cannot be added to, but can still be saved.
  if (run.fits(trials)) present();
  else end();
}

// Return whether this tab may go on. If the run has been continued in another, leave it.
function holdsRun() {
  if (sitting?.run.isTakenOver()) welcome(wording.other_tab_text);
  return Boolean(sitting);
}

// A scale must keep its order, so it is one row, or one column if its words do not fit in that.
function layOutAnswers() {
  const answers = part("answers");
  answers.classList.remove("stacked");
  answers.classList.toggle("stacked", answers.scrollWidth > answers.clientWidth);
}

const answerButtons = () => [...part("answers").querySelectorAll("button")];

function allow(mayAnswer, mayReplay) {
  for (const button of answerButtons()) button.disabled = !mayAnswer;
  part("replay").disabled = !mayReplay;
}

function pause(text) {
  current = null;
  part("message").textContent = text;
  show("pause", "go-on");
}

function end() {
  current = null;
  sitting.isOver = true;
  part("saved").textContent = "";
  show("end", "save");
}

function present() {
  if (!holdsRun()) return;
  const { run, trials } = sitting;
  if (run.rows.length >= trials.length) return end();
  const number = run.rows.length + 1;
  part("counter").textContent =
    number <= design.practice
      ? `${wording.practice_label} ${number} / ${design.practice}`
      : `${number - design.practice} / ${trials.length - design.practice}`;
  allow(false, false);
  // A button that kept the focus would mark the last answer.
  show("trial", "trial");
  layOutAnswers();
  loudspeaker.prepare(trials[number - 1].sounds);
  current = { answerableSince: null };
  play();
}

// Every hearing but the first counts as a replay, also the one after a reload.
function play() {
  if (!holdsRun()) return;
  sitting.run.replays += sitting.run.wasHeard;
  sitting.run.store();
  part("replay").disabled = true;
  loudspeaker.wake();
  loudspeaker.play();
}

function tick() {
  if (!current) return;
  part("silent").hidden = !loudspeaker.isStalled();
  const { seconds, at } = loudspeaker.heard();
  const { onsets, buffer } = loudspeaker;
  const isOver = seconds >= buffer.duration;
  const begun = onsets.filter((onset) => onset < seconds).length;
  const lamps = onsets.map((_, n) => (!isOver && n + 1 === begun ? "●" : "○"));
  part("lamps").textContent = lamps.join("  ");
  if (isOver || (design.early_answers && begun === onsets.length)) {
    current.answerableSince ??= at - 1000 * (seconds - onsets[onsets.length - 1]);
  }
  const { run } = sitting;
  allow(current.answerableSince !== null, isOver && run.replays < design.replays);
  if (current.answerableSince !== null && !run.wasHeard && holdsRun()) {
    run.wasHeard = true;
    run.store();
  }
}

function answer(number) {
  const seconds = Math.round(performance.now() - current.answerableSince) / 1000;
  loudspeaker.stop();
  if (!holdsRun()) return;
  const { run, trials, buttons } = sitting;
  const { block, sounds, checksum } = trials[run.rows.length];
  const [sound1, sound2, sound3] = sounds;
  run.add({
    ...{ block, sound1, sound2, sound3, checksum, answer: number, reaction_time: seconds },
    label: experiment.answers[number - 1],
    correct: sound3 ? Number(sounds[number - 1] === sound3) : null,
    buttons: buttons.join(" "),
  });
  const done = run.rows.length - design.practice;
  const isLast = run.rows.length === trials.length;
  if (done === 0) pause(wording.practice_end_text);
  else if (done > 0 && !isLast && done % design.break_every === 0) pause(wording.break_text);
  else present();
}

function save() {
  const { run } = sitting;
  // Windows keeps these names for devices.
  const name = `${run.participant.replace(/^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i, "$1_")}.csv`;
  download(name, run.csv(experiment));
  part("saved").textContent = `✓ ${wording.saved_text} ${name}`;
  run.isSaved = true;
  if (!run.isTakenOver()) run.store();
}

// A private window forgets its storage, so at the end only a file is safe.
function isAtRisk() {
  const run = sitting?.run;
  return run?.rows.length && !run.isSaved && (sitting.isOver || !run.isStored);
}

// French and Czech keyboards have letters on the row of digits, so the key's place counts too.
function keyOf({ key, code, shiftKey }) {
  const byPlace = shiftKey || /^\d$/.test(key) ? null : code.match(/^Digit(\d)$/);
  return byPlace?.[1] ?? key.toUpperCase();
}

function press(event) {
  const { key, target } = event;
  if (event.ctrlKey || event.altKey || event.metaKey || event.isComposing) return;
  // A key that is held down must not answer the next trial too.
  if (event.repeat && sitting && key !== "Tab") return event.preventDefault();
  if (key === "Enter" && target.matches("input, select")) return goToNextField(event);
  if (!current) return;
  const buttons = answerButtons();
  const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[key];
  const place = buttons.indexOf(target);
  const pressed = key === " " && place < 0 ? part("replay") : buttons[[...experiment.keys].indexOf(keyOf(event))];
  if (step) (place < 0 ? buttons.at(step < 0 ? -1 : 0) : buttons[place + step])?.focus();
  if (step || pressed) event.preventDefault();
  pressed?.click();
}

// Enter does not start the experiment before the questions have been seen.
function goToNextField(event) {
  event.preventDefault();
  const fields = [...part("form").querySelectorAll("input, select")];
  const next = fields.slice(fields.indexOf(event.target) + 1).find((field) => !field.value);
  if (next) next.focus();
  else part("begin").click();
}

async function setUp() {
  const texts = {
    instructions: experiment.instructions,
    "name-prompt": wording.name_prompt,
    "go-on": wording.start_label,
    question: experiment.question,
    replay: wording.replay_label,
    "end-text": wording.end_text,
    "save-text": wording.save_text,
    silent: wording.no_sound_text,
    save: wording.save_label,
  };
  for (const [id, text] of Object.entries(texts)) part(id).textContent = text;
  for (const { column, text, choices } of experiment.questions) {
    const field = added(added(part("questions"), "label", text), choices.length ? "select" : "input");
    field.id = column;
    for (const choice of choices.length ? ["", ...choices] : []) field.add(new Option(choice, choice));
  }
  part("answers").classList.toggle("scale", design.task === "rating");
  part("replay").hidden = design.replays === 0;
  part("name").oninput = () => {
    if (part("refusal").textContent) offerOpenRuns();
    part("refusal").textContent = "";
  };
  part("form").onsubmit = submit;
  part("go-on").onclick = present;
  part("replay").onclick = play;
  part("save").onclick = save;
  document.title = experiment.question;
  addEventListener("keydown", press);
  addEventListener("click", () => current && loudspeaker.wake());
  addEventListener("resize", layOutAnswers);
  addEventListener("storage", holdsRun);
  addEventListener("beforeunload", (event) => isAtRisk() && event.preventDefault());
  show("welcome", "name");
  await loudspeaker.load();
  await offerOpenRuns();
  setInterval(tick, 10);
  part("begin").textContent = wording.start_label;
  part("begin").disabled = false;
}

const complain = (error) => {
  part("problem").textContent = `This browser cannot run the experiment: ${error.message}`;
};
addEventListener("error", complain);
addEventListener("unhandledrejection", (event) => complain(event.reason));
setUp();
