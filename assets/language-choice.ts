/** Which language a page speaks: the one that its reader chose, or else the browser's. */

export const primaryOf = (tag: string): string => tag.split("-")[0] ?? tag;

/** With the device's region where it has this language, since that decides how a date is written. */
export function withRegion(primary: string): string {
  return (
    navigator.languages.find((own) => primaryOf(own) === primary && /^\w+-[A-Z]{2}$/.test(own)) ?? primary
  );
}

function chosenBefore(item: string): string {
  try {
    return localStorage.getItem(item) ?? "";
  } catch {
    return "";
  }
}

/** `item` is the name under which the page stores the choice. */
export function preferredAmong(offered: ReadonlyMap<string, unknown>, item: string): string {
  return (
    [chosenBefore(item), ...navigator.languages].map(primaryOf).find((primary) => offered.has(primary)) ??
    "en"
  );
}

export function rememberChoice(item: string, primary: string): void {
  try {
    localStorage.setItem(item, primary);
  } catch {
    // Where storage is blocked, the choice is not kept.
  }
}
