/** One line on a terminal that shows how a long run is going. In a pipe it shows nothing. */
import type { Context } from "./context.ts";

export interface Progress {
  /** Adds rows to those done. */
  advance(rows: number): void;
  /** Clears the line. Call it before the summary. */
  finish(): void;
}

const REDRAW_MS = 500;
const CLEAR_LINE = "\u001b[K";

const grouped = (number: number): string => Math.round(number).toLocaleString("en");

function describeTime(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** `now` gives milliseconds. */
export function startProgress(
  context: Context,
  total: number,
  now: () => number = () => performance.now(),
): Progress {
  const { stderr } = context.environment;
  const started = now();
  let drawnAt = started;
  let done = 0;
  return {
    advance(rows) {
      done += rows;
      if (!stderr.isTTY || done === 0) return;
      const time = now();
      if (time - drawnAt < REDRAW_MS) return;
      drawnAt = time;
      const rate = (done * 1000) / (time - started);
      const left = describeTime(Math.max(total - done, 0) / rate);
      // The cursor goes back to the start, so that a message in between writes over the line.
      stderr.write(
        `${CLEAR_LINE}${grouped(done)} of ${grouped(total)} rows, ${grouped(rate)} a second, ${left} left\r`,
      );
    },
    finish() {
      if (drawnAt !== started) stderr.write(CLEAR_LINE);
    },
  };
}
