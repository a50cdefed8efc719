import { setImmediate as nextTurn } from 'node:timers/promises';

const EPOCH = Date.UTC(2030, 0, 1);

/** Simulated time. It jumps to the next timer whenever all promises have settled. */
export class Clock {
  elapsed = 0;
  timers = [];

  get now() {
    return EPOCH + this.elapsed;
  }

  after(delay, callback) {
    const timer = { at: this.elapsed + Math.max(0, delay), callback, unref: () => timer };
    // The list runs from the latest timer to the next, and timers that are due together keep their order.
    const place = this.timers.findLastIndex((other) => other.at > timer.at) + 1;
    this.timers.splice(place, 0, timer);
    return timer;
  }

  cancel(timer) {
    const place = this.timers.indexOf(timer);
    if (place >= 0) this.timers.splice(place, 1);
  }

  sleep(delay) {
    return new Promise((resolve) => this.after(delay, resolve));
  }

  /** Runs `work` with this clock and this random generator in place of the real ones. */
  async run(random, limit, work) {
    const real = [globalThis.setTimeout, globalThis.clearTimeout, Date.now, performance.now, Math.random];
    const install = (parts) => {
      [globalThis.setTimeout, globalThis.clearTimeout, Date.now, performance.now, Math.random] = parts;
    };
    install([
      (callback, delay) => this.after(delay, callback),
      (timer) => this.cancel(timer),
      () => Math.floor(this.now),
      () => this.elapsed,
      random,
    ]);
    try {
      let isDone = false;
      const result = work().finally(() => {
        isDone = true;
      });
      result.catch(() => {});
      for (await nextTurn(); !isDone; await nextTurn()) {
        const timer = this.timers.pop();
        if (!timer || timer.at > limit) throw new Error('the run does not end');
        this.elapsed = timer.at;
        timer.callback();
      }
      return await result;
    } finally {
      install(real);
    }
  }
}
