/** A model's names and wording as TypeScript source, in which they stay text. */

/** Control characters, line and paragraph separators, and marks that change the direction of text. */
const UNSEEN = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

export function literal(text: string): string {
  const escaped = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(UNSEEN, escaped);
}

export function memberName(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : literal(name);
}

/** No line, or one. The text can neither end the comment nor be read as a tag such as `ts-ignore`. */
export function comment(text: string | undefined, indent = ""): string[] {
  const line = text?.replace(UNSEEN, " ").replace(/ +/g, " ").trim();
  return line ? [`${indent}/** ${line.replaceAll("*/", "*\\/").replaceAll("@", "\\@")} */`] : [];
}

export function typeName(...words: string[]): string {
  const parts = words.flatMap((word) => word.split(/[^A-Za-z0-9]+/));
  const joined = parts.map((part) => part.charAt(0).toUpperCase() + part.slice(1)).join("");
  return /^[A-Z]/.test(joined) ? joined : `Type${joined}`;
}

/** Gives each caller a type name of its own, made from its words. */
export function createNamer(taken: readonly string[]): (...words: string[]) => string {
  const used = new Set(taken);
  return (...words) => {
    const base = typeName(...words);
    let name = base;
    for (let number = 2; used.has(name); number++) name = `${base}${number}`;
    used.add(name);
    return name;
  };
}
