// Decides where input goes: to a prompt, to the queue while slow work runs, or to the buffer.
import { setImmediate as pause } from 'node:timers/promises';
import { createBuffer } from 'vipbuf';
import { draw } from './screen.js';

const HELP = {
  text: '^S Save  ^O Save as  ^Q Quit  ^F Find  ^G Next  ^L Line  ^Z Undo  ^W Wrap',
  look: 'hint',
};

export class Session {
  message = HELP;
  prompt;
  #task;
  #queue = [];
  #updating = false;

  constructor(buffer) {
    this.buffer = buffer;
    this.view = buffer.CreateView();
  }

  say(text, look = 'plain') {
    this.message = { text, look };
    this.update();
  }

  fail(error) {
    if (error.code === 'ABORTED') this.say('Stopped.');
    else this.say(`${error.code ?? error.name}: ${error.message}`, 'error');
  }

  receive(input) {
    const stops = input.key?.key === 'Escape' || (input.key?.ctrlKey && input.key.key === 'c');
    this.#queue.push({ ...input, stops });
    this.update();
  }

  /** Handles what is waiting and draws, once for a whole burst of input. */
  async update() {
    if (this.#updating) return;
    this.#updating = true;
    // Each pause lets an action that has got its answer go on before the next key.
    await pause();
    while (!this.#task && this.#queue.length > 0) {
      this.#handle(this.#queue.shift());
      await pause();
    }
    // The keys that waited for work which is stopped go with it.
    const stop = this.#queue.findIndex((input) => input.stops);
    if (stop >= 0) {
      this.#queue.splice(0, stop + 1);
      this.#task.abort();
    }
    this.#updating = false;
    draw(this);
  }

  /** Asks for a line of text, which is edited in a buffer of its own. Escape gives `undefined`. */
  ask(question) {
    const field = createBuffer({ cursorWrap: true });
    return new Promise((answer) => (this.prompt = { question, answer, field, view: field.CreateView() }));
  }

  /** Asks for one key. */
  choose(question) {
    this.update();
    return new Promise((answer) => (this.prompt = { question, answer }));
  }

  /** Runs slow work that Escape can stop. Keys that are typed meanwhile wait for it. */
  async run(label, work) {
    this.#task = new AbortController();
    const show = (progress = '') => this.say(`${label}… ${progress}(Esc stops)`);
    const onProgress = ({ done, total }) => show(`${Math.floor((100 * done) / (total || 1))}% `);
    show();
    try {
      return await work({ signal: this.#task.signal, onProgress });
    } finally {
      this.#task = undefined;
      this.message = HELP;
      this.update();
    }
  }

  #handle(input) {
    this.message = HELP;
    try {
      if (this.prompt) this.#answer(input);
      else if (input.key) this.buffer.HandleKey(input.key, this.view);
      else if (this.buffer.Paste(input.pasted)) this.view.reveal();
    } catch (error) {
      this.fail(error);
    }
  }

  #answer({ key, pasted, stops }) {
    const { field, answer } = this.prompt;
    if (field && !stops && key?.key !== 'return' && key?.key !== 'enter') {
      if (key) field.HandleKey(key);
      else field.Paste(pasted.split('\n')[0]);
      return;
    }
    this.prompt = undefined;
    answer(stops ? undefined : field ? field.GetText() : key?.key.toLowerCase());
  }
}
