/** Far under both databases' limits on parameters, and small enough that most statements are alike. */
const ROWS_PER_STATEMENT = 200;

export function* inChunks<T>(items: readonly T[]): Generator<T[]> {
  for (let start = 0; start < items.length; start += ROWS_PER_STATEMENT) {
    yield items.slice(start, start + ROWS_PER_STATEMENT);
  }
}
