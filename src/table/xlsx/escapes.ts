// A workbook writes the characters that XML can't hold as `_x000D_`.
const ESCAPE = /_x([\da-fA-F]{4})_/g;
const NEEDS_ESCAPE = /[^\t\n -~\u0080-\ufffd]|_(?=x[\da-fA-F]{4})/g;

export function unescapeText(text: string): string {
  if (!text.includes("_x")) return text;
  return text.replace(ESCAPE, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

export function escapeText(text: string): string {
  return text.replace(
    NEEDS_ESCAPE,
    (found) => `_x${found.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
  );
}
