import { count } from "../../count.ts";
import { type Context, printable } from "../context.ts";
import { jsonLines } from "../wording.ts";
import { type DoctorFlags, examineProject } from "./examine-project.ts";
import type { Finding } from "./finding.ts";

const MARGIN = " ".repeat("failure  ".length);

function asLines({ check, result, message, fix }: Finding): string[] {
  const [first, ...rest] = message.split("\n");
  const below = fix === undefined ? rest : [...rest, `Fix: ${fix}`];
  return [`${result.padEnd(MARGIN.length)}${check}: ${first}`, ...below.map((line) => MARGIN + line)].map(
    printable,
  );
}

export async function runDoctor(context: Context, flags: DoctorFlags): Promise<void> {
  const findings = await examineProject(context, flags);
  await context.print(flags.json ? jsonLines(findings) : findings.flatMap(asLines));
  const total = (wanted: Finding["result"]): number =>
    findings.filter(({ result }) => result === wanted).length;
  if (total("failure") > 0) context.markRefused();
  const skipped = total("skipped") > 0 ? `, ${total("skipped")} skipped` : "";
  context.tell(`${count(total("failure"), "failure")}, ${count(total("warning"), "warning")}${skipped}.`);
}
