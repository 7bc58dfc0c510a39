/** Staff sign in at their organisation's OpenID Connect provider, and their groups there give them roles here. */
import { hash } from "node:crypto";
import { randomText } from "../crypto/random.ts";
import { ClaimsmithError, invalidArgument } from "../errors.ts";
import { checkRecovered } from "../issuer/upkeep/backup-mark.ts";
import type { ServiceContext } from "../openid4vc/context.ts";
import { lengthOf } from "../openid4vc/duration.ts";
import { LoginProvider, newSignIn, type SignIn } from "../openid4vc/login/provider.ts";
import { isSecureAddress } from "../openid4vc/secure-address.ts";
import { Session } from "../openid4vc/sessions.ts";
import { SERVICE_LIMITS } from "../service-limits.ts";
import { recordAudit } from "../store/audit.ts";
import { deleteStaffSessions, insertStaffSession, liveStaffSession } from "../store/tokens.ts";
import { type Caller, ROLES, rolesAmong } from "./roles.ts";
import type { StaffLoginOptions } from "./staff-settings.ts";

/** `stale`: unknown, used or expired, or begun in another browser. */
export type SignInOutcome =
  { readonly session: string } | { readonly refusal: "stale" | "declined" | "no_role" };

export class StaffLogin {
  readonly #context: ServiceContext;
  readonly #options: StaffLoginOptions;
  readonly #provider: LoginProvider;

  static async open(context: ServiceContext, options: StaffLoginOptions): Promise<StaffLogin> {
    if (!isSecureAddress(context.url))
      throw invalidArgument(
        'Staff sign-in needs an HTTPS "url", or anyone on the network could copy a session.',
      );
    const provider = await LoginProvider.open(
      { ...options, claim: options.claim ?? "sub" },
      `${context.url}/staff/callback`,
    );
    return new StaffLogin(context, options, provider);
  }

  private constructor(context: ServiceContext, options: StaffLoginOptions, provider: LoginProvider) {
    this.#context = context;
    this.#options = options;
    this.#provider = provider;
  }

  /** Gives the address to send the browser to. `browser` is the secret in its cookie. */
  async start(browser: string): Promise<string> {
    const signIn = newSignIn(randomText(24));
    const address = await this.#provider.addressFor(signIn);
    const underway = this.#underway(signIn.state, browser);
    await this.#context.store.write((tx) => underway.save(tx, signIn, SERVICE_LIMITS.signInSeconds));
    return address;
  }

  /** The session is always a new secret, so one that was planted in the browser beforehand gains nothing. */
  async finish(query: URLSearchParams, browser: string): Promise<SignInOutcome> {
    const { store, seconds } = this.#context;
    const { roles: granting, roles_claim: rolesClaim, valid_for: life = "PT8H" } = this.#options;
    const signIn = await this.#underway(query.get("state") ?? "", browser).takeIfThere();
    if (signIn === undefined) return { refusal: "stale" };
    const person = await this.#provider.identify(query, signIn, rolesClaim);
    if (person === undefined) return { refusal: "declined" };
    const { identifier: name, groups } = person;
    if (/[\p{Cc}\p{Cf}]/u.test(name))
      throw new ClaimsmithError("login_failed", "The login gave a name with invisible characters.");
    const roles = ROLES.filter((role) => granting[role]?.some((group) => groups.includes(group))).join(" ");
    if (roles === "") return { refusal: "no_role" };

    const session = randomText(32);
    const row = { digest: this.#digestOf(session), name, roles, expires_at: seconds() + lengthOf(life) };
    await store.write(async (tx) => {
      await checkRecovered(tx);
      await insertStaffSession(tx, row);
      await recordAudit(tx, `staff:${name}`, { action: "staff.sign-in", details: { roles } });
    });
    return { session };
  }

  async callerWith(session: string): Promise<Caller | undefined> {
    const { store, seconds } = this.#context;
    const row = await store.read((db) => liveStaffSession(db, this.#digestOf(session), seconds()));
    return row && { actor: `staff:${row.name}`, roles: rolesAmong(row.roles.split(" ")) };
  }

  async signOut(session: string): Promise<void> {
    const caller = await this.callerWith(session);
    if (caller === undefined) return;
    await this.#context.store.write(async (tx) => {
      await deleteStaffSessions(tx, "digest", this.#digestOf(session));
      await recordAudit(tx, caller.actor, { action: "staff.sign-out" });
    });
  }

  /** Without `browser`, someone could have another person's browser finish a sign-in of their own. */
  #underway(state: string, browser: string): Session<SignIn> {
    return new Session(this.#context, ["staff sign-in", state, browser]);
  }

  /** It covers the settings that decide who has which role, so that changing them ends every session. */
  #digestOf(session: string): string {
    const { issuer, client_id, claim, acr_values, roles_claim, roles } = this.#options;
    const terms = [issuer, client_id, claim, acr_values, roles_claim, ROLES.map((role) => roles[role])];
    return hash("sha256", JSON.stringify([session, ...terms]), "base64url");
  }
}
