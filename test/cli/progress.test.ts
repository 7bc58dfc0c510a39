import { expect, it } from "vitest";
import { Context } from "../../src/cli/context.ts";
import { startProgress } from "../../src/cli/progress.ts";

function shown(isTTY) {
  const written = [];
  let time = 0;
  const progress = startProgress(
    new Context({ stderr: { isTTY, write: (text) => written.push(text) } }),
    1_000_000,
    () => time,
  );
  for (time of [100, 2000, 2100]) progress.advance(5000);
  progress.finish();
  return written;
}

it("shows rows, rate and time left on a terminal, now and then, and clears the line", () => {
  expect(shown(true)).toEqual(["\u001b[K10,000 of 1,000,000 rows, 5,000 a second, 3 min left\r", "\u001b[K"]);
});

it("is quiet in a pipe", () => {
  expect(shown(false)).toEqual([]);
});
