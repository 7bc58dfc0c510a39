/** Taking a file, from the button or from a drop. */
import type { ModelSummary } from "../../../src/server/console/schemas/model.ts";
import type { CheckRequest } from "../../../src/server/console/schemas/uploads.ts";
import { Refusal } from "../explain.ts";
import { numberText, words } from "../language.ts";
import { make } from "../parts/dom.ts";

const MEBIBYTE = 1024 * 1024;

interface FilePicker {
  readonly element: HTMLElement;
  /** The file that was chosen last, if there is one. */
  read(): Promise<CheckRequest["file"] | undefined>;
}

function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^.*,|^data:$/s, ""));
    reader.onerror = () => reject(new Refusal(words.problems.page.fileChanged));
    reader.readAsDataURL(file);
  });
}

export function filePicker(
  { file_bytes: mostBytes, rows }: ModelSummary["limits"],
  onChoice: () => void,
): FilePicker {
  const { upload: say } = words;
  const input = make("input", { type: "file", accept: ".csv,.tsv,.txt,.xlsx,.ods", ariaLabel: say.file });
  const name = make("strong", {}, say.drop);
  const zone = make(
    "label",
    "drop",
    input,
    name,
    make("small", {}, say.limits(numberText(rows), mostBytes / MEBIBYTE)),
  );
  let chosen: File | undefined;

  function choose(file: File | undefined): void {
    if (file === undefined) return;
    chosen = file;
    name.textContent = file.name;
    onChoice();
  }

  input.addEventListener("change", () => {
    choose(input.files?.[0]);
    // Or else choosing the same file again, once it is mended, would raise no event.
    input.value = "";
  });
  zone.addEventListener("dragenter", () => zone.classList.add("over"));
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    zone.classList.remove("over");
    choose(event.dataTransfer?.files[0]);
  });
  // A file that misses the zone must not replace the page.
  for (const event of ["dragover", "drop"] as const)
    addEventListener(event, (drag) => drag.dataTransfer?.types.includes("Files") && drag.preventDefault());

  return {
    element: zone,
    async read() {
      if (chosen === undefined) return undefined;
      if (chosen.size > mostBytes) throw new Refusal(words.problems.page.fileTooLarge);
      return { name: chosen.name, content: await base64Of(chosen) };
    },
  };
}
