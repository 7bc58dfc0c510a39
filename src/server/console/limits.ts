/** Bounds on one upload, which is read while its request waits. docs/console.md lists them. */
export const CONSOLE_LIMITS = {
  fileBytes: 4 * 1024 * 1024,
  rows: 5000,
  mappingCharacters: 64 * 1024,
  joins: 10,
  ticketSeconds: 60 * 60,
  /** What one QR code holds at the lowest level of error correction. */
  qrBytes: 2953,
} as const;
