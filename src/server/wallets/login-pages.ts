/** The two pages that a person may see on the way to the login, in their browser's language. */
import { html } from "hono/html";
import type { Core } from "../core.ts";
import type { Call } from "../http/env.ts";
import { languageOf, type Page, page } from "../http/page.ts";

const WORDS = {
  en: {
    question: "Is this your wallet?",
    recipient: "If you sign in, your credential and the personal details in it go to:",
    warning:
      "Go on only if you started this yourself, in that wallet. If someone sent you a link, close this page.",
    signIn: "Continue to sign in",
    ended: "This sign-in has ended",
    again: "Open your wallet and start again. Finish in the browser that you start in, with cookies allowed.",
  },
  fr: {
    question: "Est-ce bien votre portefeuille ?",
    recipient:
      "Si vous vous connectez, votre attestation et les données personnelles qu’elle contient seront remises à :",
    warning:
      "Ne continuez que si vous avez lancé cette demande vous-même, dans ce portefeuille. Si quelqu’un vous a envoyé un lien, fermez cette page.",
    signIn: "Continuer vers la connexion",
    ended: "Cette connexion a pris fin",
    again:
      "Ouvrez votre portefeuille et recommencez. Terminez dans le même navigateur, en autorisant les cookies.",
  },
  es: {
    question: "¿Es esta su cartera?",
    recipient: "Si inicia sesión, su credencial y los datos personales que contiene se entregarán a:",
    warning:
      "Continúe solo si usted inició esta solicitud en esa cartera. Si alguien le envió un enlace, cierre esta página.",
    signIn: "Continuar e iniciar sesión",
    ended: "Este inicio de sesión ha terminado",
    again: "Abra su cartera y empiece de nuevo. Termine en el mismo navegador, con las cookies permitidas.",
  },
};

/** A web address is shown by its host alone, in ASCII, since its owner could make the rest say anything. */
export function confirmationPage(c: Call, core: Core, recipient: string, loginAddress: string): Page {
  const language = languageOf(c);
  const words = WORDS[language];
  const { protocol, host } = new URL(recipient);
  return page(
    core,
    language,
    words.question,
    html`<p>${words.recipient}</p>
<p class="recipient"><code>${protocol === "https:" ? host : recipient}</code></p>
<p class="warning">${words.warning}</p>
<a class="button" href="${loginAddress}">${words.signIn}</a>`,
  );
}

export function startAgainPage(c: Call, core: Core): Page {
  const language = languageOf(c);
  return page(core, language, WORDS[language].ended, html`<p>${WORDS[language].again}</p>`);
}
