// Modal dialogs.
/** @import { Child } from "./dom.js" */
import { alertLine, button, make, onSubmit } from "./dom.js";

/** @type {(title: string, ...children: Child[]) => HTMLDialogElement} */
export function openDialog(title, ...children) {
  const dialog = make("dialog", { ariaLabel: title }, make("h2", {}, title), ...children);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * Asks before `work` is done, and stays open to show a failure. `work` gives what to show once the dialog is gone.
 * @param {{ title: string, content: Child[], action: string, isFinal?: boolean }} question
 * @param {() => Promise<() => void>} work
 * @returns {void}
 */
export function confirmThen({ title, content, action, isFinal }, work) {
  const cancel = button("Cancel", () => isBusy() || dialog.close());
  const proceed = make("button", { type: "submit", className: isFinal ? "danger" : "primary" }, action);
  const form = make(
    "form",
    {},
    ...content,
    alertLine(),
    make("div", { className: "actions" }, cancel, proceed),
  );
  // Work that was sent can't be called back.
  const isBusy = () => form.ariaBusy === "true";
  const dialog = openDialog(title, form);
  dialog.addEventListener("cancel", (event) => isBusy() && event.preventDefault());
  onSubmit(form, async () => {
    const showResult = await work();
    dialog.close();
    showResult();
  });
}
