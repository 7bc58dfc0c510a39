import { CommanderError } from "commander";
import { ClaimsmithError, messageOf } from "../errors.ts";
import { readVersion } from "../package-files.ts";
import { Command } from "./command.ts";
import { Context, type Environment } from "./context.ts";

/** Declares commands. It imports what a command needs inside the action, so that start-up stays quick. */
export type AddCommands = (program: Command, context: Context) => void;

/** A PKCS#11 URI that was given to the wrong flag comes back in that flag's error, and may hold a PIN. */
const withoutPins = (text: string): string => text.replace(/(pin-value=)[^&\s]*/gi, "$1...");

export function createProgram(context: Context, commands: readonly AddCommands[]): Command {
  const { stdout, stderr } = context.environment;
  const program = new Command("claimsmith")
    .description("Turn registry rows into verifiable credentials, and check them, from one model.")
    .version(readVersion())
    .exitOverride()
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => stderr.write(withoutPins(text)),
    })
    .examples("init my-project", "issue --help");
  for (const add of commands) add(program, context);
  return program;
}

/** Runs one command line and returns its exit code. */
export async function runProgram(
  args: readonly string[],
  environment: Environment,
  commands: readonly AddCommands[],
): Promise<number> {
  const context = new Context(environment);
  try {
    await createProgram(context, commands).parseAsync(args, { from: "user" });
    return context.exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const message =
      error instanceof ClaimsmithError
        ? `error (${error.code}): ${error.message}`
        : `error (internal): ${error instanceof Error ? error.stack : messageOf(error)}`;
    context.tell(withoutPins(message));
    return 2;
  }
}
