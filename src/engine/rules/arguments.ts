/** Each rule's name, default level and arguments. */
import { ClaimsmithError } from "../../errors.ts";
import { didYouMean } from "../../suggest.ts";
import { fromPythonPattern, REGEX_MODULES } from "./python-pattern.ts";
import type { Level, MatchName, RuleBody } from "./rule.ts";

interface RuleSyntax {
  readonly level: Level;
  /** `text` is what follows the name, without the level. */
  read(text: string, hasLevel: boolean): RuleBody;
}

/** The ages that need no protection. Those in days are the bounds that Schematic applies. */
const OPEN_AGES = { years: { minimum: 18, maximum: 89 }, days: { minimum: 6550, maximum: 32_849 } };
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d{1,2})?$/;

export function invalidRule(message: string): ClaimsmithError {
  return new ClaimsmithError("invalid_rule", message);
}

const wordsOf = (text: string): string[] => text.match(/\S+/g) ?? [];

function choice<const Word extends string>(word: string, choices: readonly Word[], usage: string): Word {
  const found = choices.find((candidate) => candidate === word.toLowerCase());
  if (found !== undefined) return found;
  throw misuse(usage, word, choices);
}

function misuse(usage: string, word = "", choices: readonly string[] = []): ClaimsmithError {
  return invalidRule(
    `Write it as "${usage} [error|warning]".${didYouMean(word, [...choices, "error", "warning"])}`,
  );
}

function plain(body: RuleBody, level: Level = "error"): RuleSyntax {
  return {
    level,
    read(text) {
      if (text !== "") throw misuse(body.name, text);
      return body;
    },
  };
}

function readRegex(text: string): RuleBody {
  const usage = "regex search|match|fullmatch PATTERN";
  const [module = ""] = wordsOf(text);
  const source = text.slice(module.length).trim();
  const known = choice(module, REGEX_MODULES, usage);
  if (source === "") throw misuse(usage);
  // A mistyped level would otherwise become part of the pattern.
  if (/\s[a-z]+$/i.test(source)) throw misuse(`${usage} (with \\s for a last space)`, wordsOf(source).at(-1));
  return { name: "regex", pattern: fromPythonPattern(source, known) };
}

function readRange(text: string): RuleBody {
  const words = wordsOf(text);
  if (words.length !== 2 || !words.every((word) => NUMBER.test(word)))
    throw misuse("inRange LOWEST HIGHEST", words[2]);
  const [minimum = 0, maximum = 0] = words.map(Number);
  if (minimum > maximum) throw invalidRule("Its lowest value is above its highest.");
  return { name: "inRange", minimum, maximum };
}

function match(name: MatchName): RuleSyntax {
  const usage = `${name} Concept.property value|set`;
  return {
    level: "warning",
    read(text) {
      const [, concept, property, scope] = /^([^.]+)\.(.+)\s(\S+)$/.exec(text) ?? [];
      if (concept === undefined || property === undefined || scope === undefined) throw misuse(usage);
      return { name, concept, property: property.trim(), scope: choice(scope, ["value", "set"], usage) };
    },
  };
}

function readListing(text: string): RuleBody {
  const [dataset, further] = wordsOf(text);
  if (further !== undefined) throw misuse("filenameExists [DATASET]", further);
  return { name: "filenameExists", dataset };
}

export const RULE_SYNTAX: Readonly<Record<string, RuleSyntax>> = {
  list: {
    level: "error",
    read: (text) => ({
      name: "list",
      strict: choice(text || "like", ["strict", "like"], "list [strict|like]") === "strict",
    }),
  },
  regex: { level: "error", read: readRegex },
  int: plain({ name: "int" }),
  float: plain({ name: "float" }),
  num: plain({ name: "num" }),
  str: plain({ name: "str" }),
  string: plain({ name: "str" }),
  url: { level: "error", read: (text) => ({ name: "url", parts: wordsOf(text) }) },
  date: plain({ name: "date" }),
  inRange: { level: "error", read: readRange },
  required: {
    level: "error",
    read(text, hasLevel) {
      if (text !== "") throw invalidRule('"required" takes nothing after it.');
      return { name: "required", ignoresLevel: hasLevel };
    },
  },
  recommended: plain({ name: "recommended" }, "warning"),
  unique: plain({ name: "unique" }),
  protectAges: {
    level: "warning",
    read: (text) => ({
      name: "protectAges",
      ...OPEN_AGES[choice(text || "years", ["years", "days"], "protectAges [years|days]")],
    }),
  },
  IsNA: plain({ name: "IsNA" }),
  matchAtLeastOne: match("matchAtLeastOne"),
  matchExactlyOne: match("matchExactlyOne"),
  matchNone: match("matchNone"),
  filenameExists: { level: "error", read: readListing },
};
