/** Modal dialogs. */
import { words } from "../language.ts";
import { button, submit } from "./controls.ts";
import { actions, type Child, make } from "./dom.ts";
import { alertLine, onSubmit } from "./work.ts";

export function openDialog(title: string, ...children: readonly Child[]): HTMLDialogElement {
  const dialog = make("dialog", { ariaLabel: title }, make("h2", {}, title), ...children);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

interface Question {
  readonly title: string;
  readonly content: readonly Child[];
  readonly action: string;
  /** It can't be undone. */
  readonly isFinal?: boolean;
}

/** Asks before `work` is done, and stays open to show a failure. `work` gives what to show once the dialog is gone. */
export function confirmThen(
  { title, content, action, isFinal }: Question,
  work: () => Promise<() => void>,
): void {
  // Work that was sent can't be called back.
  const isBusy = (): boolean => form.ariaBusy === "true";
  const cancel = button(words.common.cancel, () => isBusy() || dialog.close());
  const buttons = actions(cancel, submit(action, isFinal ? "danger" : "primary"));
  const form = make("form", "stack", ...content, alertLine(), buttons);
  const dialog = openDialog(title, form);
  dialog.addEventListener("cancel", (event) => isBusy() && event.preventDefault());
  onSubmit(form, async () => {
    const showResult = await work();
    dialog.close();
    showResult();
  });
}
