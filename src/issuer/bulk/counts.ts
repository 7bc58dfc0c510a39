/** Adds each count of `more` to the same count of `total`. A `factor` of -1 takes it away. */
export function addCounts<Name extends string>(
  total: Record<Name, number>,
  more: Readonly<Record<NoInfer<Name>, number>>,
  factor: 1 | -1 = 1,
): void {
  for (const name in total) total[name] += more[name] * factor;
}
