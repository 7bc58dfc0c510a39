/** Makes a language's function for "1 row" and "2 rows". A `#` in the text stands for the number. */
export function pluralsIn(language: string): (count: number, one: string, several: string) => string {
  const rules = new Intl.PluralRules(language);
  return (count, one, several) =>
    (rules.select(count) === "one" ? one : several).replace("#", count.toLocaleString(language));
}
