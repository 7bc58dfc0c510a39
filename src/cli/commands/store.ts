import type { Command } from "../command.ts";
import {
  examples,
  issuerOption,
  jsonOption,
  keyOption,
  nowOption,
  parseDuration,
  storeOption,
} from "../options.ts";
import type { AddCommands } from "../program.ts";
import type { CommonFlags } from "../settings.ts";
import type { RecoverFlags } from "../store/recover.ts";
import type { ForgetFlags, PruneFlags } from "../store/upkeep.ts";

const upkeep = (): Promise<typeof import("../store/upkeep.ts")> => import("../store/upkeep.ts");

const onStore = (command: Command): Command =>
  command.addOption(storeOption()).addOption(issuerOption()).addOption(nowOption()).addOption(jsonOption());

export const addStore: AddCommands = (program, context) => {
  const store = program
    .command("store")
    .description("back up, move and recover the store, and erase from it")
    .addHelpText("after", examples("store backup backups/monday.db", "store recover public"));

  onStore(store.command("backup"))
    .description("save the store to a new SQLite file, also while it is in use")
    .argument("<file>", "a file that is not there yet")
    .addHelpText("after", examples("store backup backups/monday.db"))
    .action(async (file: string, flags: CommonFlags) => (await upkeep()).backUp(context, file, flags));

  store
    .command("copy")
    .description("copy a store or a backup to a new file or an empty database, and check the copy")
    .argument("<from>", "a SQLite file, a postgres:// URL, or env:NAME")
    .argument("<to>", "the same")
    .addOption(nowOption())
    .addOption(jsonOption())
    .addHelpText(
      "after",
      examples("store copy claimsmith.db env:STORE", "store copy backups/monday.db claimsmith.db"),
    )
    .action(async (from: string, to: string, flags: CommonFlags) =>
      (await upkeep()).copy(context, from, to, flags),
    );

  onStore(store.command("recover"))
    .description("bring a restored store up to the published lists, and close its own lists")
    .argument("[dir]", 'the folder that "status publish" last wrote, or a copy of it')
    .option("--new-store", "there is no backup: make a store that knows only the lists")
    .option("--without-lists", "no published list is left: revocations since the backup are lost")
    .option("--revoke-unknown", "revoke all that was issued since the backup; with no dir, do only that")
    .addOptions(keyOption)
    .addHelpText("after", examples("store recover public > stopped.jsonl", "store recover --revoke-unknown"))
    .action(async (folder: string | undefined, flags: RecoverFlags) =>
      (await import("../store/recover.ts")).recover(context, folder, flags),
    );

  onStore(store.command("forget"))
    .description("erase record keys and their reasons from the store, and keep the statuses")
    .argument("[keys...]", "record keys")
    .option("--keys <file>", "a file with a record key on each line, or - for standard input")
    .option("--revoke", "first revoke their live credentials")
    .addHelpText("after", examples("store forget 00731 --revoke"))
    .action(async (keys: string[], flags: ForgetFlags) => (await upkeep()).forget(context, keys, flags));

  onStore(store.command("prune"))
    .description("drop expired credentials and offers from the store, and keep statuses and stops")
    .option("--keep-for <duration>", "how long after its expiry a credential is kept", parseDuration, "P1D")
    .option("--revoke-forgotten", "also revoke the live credentials of all who were forgotten")
    .addHelpText("after", examples("store prune --keep-for P1Y"))
    .action(async (flags: PruneFlags) => (await upkeep()).prune(context, flags));
};
