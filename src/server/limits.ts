import { LIMITS } from "../limits.ts";

const MINUTE = 60;
const DAY = 24 * 60 * MINUTE;

/** The service's bounds. docs/service.md explains each. */
export const SERVICE_LIMITS = {
  bodyBytes: 2 * LIMITS.tokenBytes,
  /** For the token and credential endpoints, whose requests are small. */
  walletBodyBytes: 64 * 1024,
  requestsPerMinute: 600,
  countedAddresses: 100_000,

  offerSeconds: 60 * MINUTE,
  longestOfferSeconds: 90 * DAY,
  wrongPins: 5,
  accessTokenSeconds: 5 * MINUTE,
  nonceSeconds: 5 * MINUTE,
  batchSize: 20,

  requestSeconds: 10 * MINUTE,
  longestRequestSeconds: DAY,
  resultSeconds: 10 * MINUTE,
  /** How long an expired request is still told apart from one that never was. */
  expiredRequestSeconds: DAY,
  presentations: 20,
} as const;
