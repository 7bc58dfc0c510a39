import { Command as BaseCommand, Option } from "commander";
import { examples } from "./options.ts";

/** Commander's command, with short forms for what ours often declare. */
export class Command extends BaseCommand {
  override createCommand(name?: string): Command {
    return new Command(name);
  }

  /** Adds flags that several commands share. */
  addOptions(...options: readonly (() => Option | readonly Option[])[]): this {
    return options.flatMap((make) => make()).reduce((command, option) => command.addOption(option), this);
  }

  /** Adds a flag that takes one of `choices`. */
  choice(flags: string, description: string, choices: readonly string[]): this {
    return this.addOption(new Option(flags, description).choices(choices));
  }

  /** Adds a flag that is refused together with any of the `rivals`, which are named in camel case. */
  exclusive(flags: string, description: string, ...rivals: string[]): this {
    return this.addOption(new Option(flags, description).conflicts(rivals));
  }

  /** Ends the help with these command lines. */
  examples(...lines: readonly string[]): this {
    return this.addHelpText("after", examples(...lines));
  }
}
