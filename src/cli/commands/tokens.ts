import { ROLES, type Role } from "../../access/roles.ts";
import type { Command } from "../command.ts";
import { jsonOption, nowOption, parseDuration, parserOf, storeOption } from "../options.ts";
import type { AddCommands } from "../program.ts";
import type { CreateFlags } from "../serving/run-tokens.ts";
import type { CommonFlags } from "../settings.ts";

const commands = (): Promise<typeof import("../serving/run-tokens.ts")> => import("../serving/run-tokens.ts");

const onStore = (command: Command): Command => command.addOptions(storeOption, nowOption, jsonOption);

const parseRole = parserOf(
  (text) => ROLES.find((role) => role === text),
  `The roles are ${ROLES.join(", ")}. For several, repeat --role.`,
);

export const addTokens: AddCommands = (program, context) => {
  const tokens = program
    .command("tokens")
    .description("create, list and revoke the service's named API tokens")
    .examples("tokens create north-clinic --role verifier", "tokens revoke north-clinic");

  onStore(tokens.command("create"))
    .description("create a token, and print it this once")
    .argument("<name>", "who holds it, as the audit trail will name them")
    .requiredOption(
      "--role <role>",
      `${ROLES.join(", ")}; repeat it for several`,
      (text: string, earlier: Role[] = []) => [...earlier, parseRole(text)],
    )
    .option("--valid-for <duration>", "how long it works (default: until it is revoked)", parseDuration)
    .examples("tokens create north-clinic --role verifier --valid-for P1Y")
    .action(async (name: string, flags: CreateFlags) => (await commands()).create(context, name, flags));

  onStore(tokens.command("list"))
    .description("list the tokens' names, roles and states")
    .examples("tokens list")
    .action(async (flags: CommonFlags) => (await commands()).list(context, flags));

  onStore(tokens.command("revoke"))
    .description("end a token for good, at once and on every copy of the service")
    .argument("<name>", 'as "tokens list" shows it')
    .examples("tokens revoke north-clinic")
    .action(async (name: string, flags: CommonFlags) => (await commands()).revoke(context, name, flags));

  onStore(tokens.command("sign-out"))
    .description("end every session of a member of staff")
    .argument("<person>", "as the audit trail names them")
    .examples("tokens sign-out staff:clerk-17")
    .action(async (person: string, flags: CommonFlags) => (await commands()).signOut(context, person, flags));
};
