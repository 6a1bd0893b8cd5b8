import { closeSync, openSync, writeSync } from "node:fs";

/** Calls `visit` with each number from `from` to `to`, upwards or downwards. */
function each(from, to, visit) {
  const step = from <= to ? 1 : -1;
  for (let at = from; at !== to + step; at += step) visit(at);
}

function lockRounds(emit, rounds) {
  each(1, rounds, () => {
    each(1, 125, (t) => {
      each(t, t + 2, (lock) => emit("acq", t, lock));
      each(t + 2, t + 1, (lock) => emit("rel", t, lock));
    });
    each(1, 125, (t) => emit("rel", t, t));
  });
}

/** Each has one violation. `scale` multiplies the events, but not the ids that are live at once. */
export const TRACES = {
  access(emit) {
    const [most, least] = [500_000, 480_000];
    each(1, most, (i) => emit("login", i));
    each(1, most, (i) => emit("open", i));
    each(most, least, (i) => emit("access", i, 1));
    each(most, least, (i) => emit("close", i));
    each(least, most, (i) => emit("open", i));
    each(most, least, (i) => emit("logout", i));
    each(most, least, (i) => emit("close", i));
    emit("access", most, 1);
  },
  file(emit) {
    const [most, least] = [800_000, 700_000];
    each(1, most, (i) => emit("open", i, "read"));
    each(most, least, (i) => emit("close", i));
    each(least, most, (i) => emit("open", i, "write"));
    each(most, least, (i) => emit("close", i));
    emit("close", most);
  },
  locks(emit, scale) {
    lockRounds(emit, 1400 * scale);
    each(1, 125, (t) => emit("sleep", t));
    emit("rel", 1, 0);
  },
  cycles(emit) {
    lockRounds(emit, 1400);
    [
      [10, 20],
      [20, 10],
    ].forEach((locks, at) => {
      for (const lock of locks) emit("acq", at + 1, lock);
      for (const lock of locks.toReversed()) emit("rel", at + 1, lock);
    });
  },
  race(emit) {
    each(1, 35, () =>
      each(1, 500, (t) => {
        each(1, 20, (lock) => emit("acq", t, lock));
        each(20, 2, (lock) => emit("rel", t, lock));
        each(1, 10, (v) => ["read", "write"].forEach((name) => emit(name, t, v)));
        emit("rel", t, 1);
      }),
    );
    emit("acq", 1, 1);
    emit("read", 1, -1);
    emit("rel", 1, 1);
    emit("acq", 2, 2);
    emit("write", 2, -1);
  },
  telemetry(emit) {
    each(1, 100, () => {
      each(1, 1000, (i) => emit("toggle", i));
      each(1, 1000, (i) => each(1, 10, () => emit("telem", i)));
      each(1, 1000, (i) => emit("toggle", i));
    });
    emit("telem", -1);
  },
  commands(emit, scale) {
    let time = 0;
    each(1, 500_000 * scale, (i) => {
      emit("dis", i, "p", ++time);
      if (i > 10) emit("suc", i - 10, ++time);
    });
    emit("suc", 1, time + 1);
  },
  /** A thousand requests are open at any time, and the very last one is never answered. */
  requests(emit, scale) {
    const count = 500_000 * scale;
    const id = (i) => `request-${i.toString(16).padStart(12, "0")}`;
    each(1, count + 999, (i) => {
      if (i <= count) emit("request", id(i), i / 1000);
      if (i > 1000) emit("response", id(i - 1000), i / 1000);
    });
  },
  /** JSON lines for examples/web-service.myr. The very last request is never answered. */
  web(emit) {
    const count = 500_000;
    const log = (i, fields) => emit(JSON.stringify({ ts: new Date(17e11 + 3 * i), ...fields }));
    each(0, 999, (i) => log(0, { event: "login", session: `s-${i}`, user: `u${i}` }));
    each(1, count + 99, (i) => {
      const http = { id: `r-${i}`, method: "GET", path: `/products/${i % 97}` };
      if (i <= count) log(i, { event: "request", session: `s-${i % 1000}`, http });
      if (i > 100) log(i, { event: "response", http: { id: `r-${i - 100}`, status: 200 } });
    });
  },
};

/** Writes a trace, and returns its number of events. */
export function writeTrace(file, name, scale = 1) {
  const descriptor = openSync(file, "w");
  let [text, count] = ["", 0];
  TRACES[name]((...fields) => {
    text += `${fields.join(",")}\n`;
    if (++count % 10_000 > 0) return;
    writeSync(descriptor, text);
    text = "";
  }, scale);
  writeSync(descriptor, text);
  closeSync(descriptor);
  return count;
}
