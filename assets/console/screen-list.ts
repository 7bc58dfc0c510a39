/** The screens, and who sees each. The service checks the role of every call too. */
import type { Role } from "../../src/access/roles.ts";
import type { Desk, Screen, ScreenName } from "./desk.ts";
import { askScreen } from "./screens/ask.ts";
import { auditScreen } from "./screens/audit.ts";
import { checkScreen } from "./screens/check.ts";
import { issueScreen } from "./screens/issue.ts";
import { overviewScreen } from "./screens/overview.ts";
import { parcelsScreen } from "./screens/parcels.ts";
import { recordsScreen } from "./screens/records.ts";
import { syncScreen } from "./screens/sync.ts";

export interface ListedScreen {
  readonly name: ScreenName;
  /** After the `#`. */
  readonly address: string;
  readonly roles: readonly Role[];
  readonly needs?: "issuer" | "registries";
  open(desk: Desk): Screen;
}

/** In the menu's order. The console opens on the first that a person may see. */
const SCREENS: readonly ListedScreen[] = [
  {
    name: "overview",
    address: "overview",
    roles: ["registrar", "auditor"],
    needs: "issuer",
    open: overviewScreen,
  },
  { name: "issue", address: "issue", roles: ["registrar"], needs: "issuer", open: issueScreen },
  { name: "sync", address: "sync", roles: ["registrar"], needs: "registries", open: syncScreen },
  { name: "parcels", address: "hand-out", roles: ["registrar"], needs: "issuer", open: parcelsScreen },
  {
    name: "records",
    address: "records",
    roles: ["registrar", "auditor"],
    needs: "issuer",
    open: recordsScreen,
  },
  { name: "check", address: "verify", roles: ["verifier"], open: checkScreen },
  { name: "ask", address: "ask", roles: ["verifier"], open: askScreen },
  { name: "audit", address: "audit", roles: ["auditor"], open: auditScreen },
];

export function screensFor({ model, may }: Desk): ListedScreen[] {
  const has = { issuer: model.issuer !== undefined, registries: model.registries.length > 0 };
  return SCREENS.filter(({ roles, needs }) => roles.some(may) && (needs === undefined || has[needs]));
}
