/** What a member of staff sees when a sign-in gives no session. */
import { html } from "hono/html";
import type { ServiceCore } from "../core.ts";
import type { Call } from "../http/env.ts";
import { languageOf, type Page, page } from "../http/page.ts";

const WORDS = {
  en: {
    no_role: [
      "You have no access here",
      "You signed in, but your account has no role in this service. Ask your administrator to give you one.",
    ],
    declined: ["You were not signed in", "The sign-in was cancelled or refused."],
    stale: ["This sign-in has ended", "Start again, and finish in the same browser, with cookies allowed."],
    failed: [
      "Signing in did not work",
      "Try again. If it fails again, tell your administrator: the service’s log gives the cause.",
    ],
    again: "Sign in again",
  },
  fr: {
    no_role: [
      "Vous n’avez pas accès à ce service",
      "La connexion a réussi, mais votre compte n’a aucun rôle dans ce service. Demandez à votre administrateur de vous en attribuer un.",
    ],
    declined: ["La connexion n’a pas eu lieu", "Elle a été annulée ou refusée."],
    stale: [
      "Cette connexion a pris fin",
      "Recommencez, et terminez dans le même navigateur, en autorisant les cookies.",
    ],
    failed: [
      "La connexion a échoué",
      "Réessayez. Si elle échoue encore, prévenez votre administrateur : le journal du service en donne la cause.",
    ],
    again: "Se connecter à nouveau",
  },
  es: {
    no_role: [
      "No tiene acceso a este servicio",
      "Ha iniciado sesión, pero su cuenta no tiene ningún rol en este servicio. Pida a su administrador que le asigne uno.",
    ],
    declined: ["No se ha iniciado la sesión", "El inicio de sesión se canceló o se rechazó."],
    stale: [
      "Este inicio de sesión ha terminado",
      "Empiece de nuevo y termine en el mismo navegador, con las cookies permitidas.",
    ],
    failed: [
      "No se pudo iniciar sesión",
      "Inténtelo de nuevo. Si vuelve a fallar, avise a su administrador: el registro del servicio indica la causa.",
    ],
    again: "Volver a iniciar sesión",
  },
} as const;

export type Refusal = Exclude<keyof typeof WORDS.en, "again">;

export function refusalPage(c: Call, core: ServiceCore, refusal: Refusal): Page {
  const language = languageOf(c);
  const {
    [refusal]: [title, advice],
    again,
  } = WORDS[language];
  const body = html`<p>${advice}</p>
<a class="button" href="${core.basePath}/staff/sign-in">${again}</a>`;
  return page(core, language, title, body);
}
