const KIB = 1024;
const MIB = 1024 * KIB;

/** Bounds on input, set well above real use. docs/limits.md explains each. */
export const LIMITS = {
  yamlBytes: 16 * MIB,
  yamlDepth: 64,
  yamlAliasedNodes: 100_000,

  formulaLength: 4096,
  formulaDepth: 64,
  formulaSteps: 1_000_000,
  formulaTextLength: MIB,

  cellCharacters: 100_000,
  rowBytes: 4 * MIB,
  columns: 2000,
  unpackedWorkbookBytes: 2048 * MIB,
  workbookTextBytes: 256 * MIB,
  recordDepth: 32,

  tokenBytes: MIB,
  disclosures: 2000,
  tokenDepth: 64,

  statusListBytes: 16 * MIB,
  fetchBytes: 8 * MIB,
  fetchSeconds: 10,
  fetchRedirects: 3,
  certificateChainLength: 8,
  typeMetadataDepth: 8,
} as const;
