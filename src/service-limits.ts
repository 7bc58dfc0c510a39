const MINUTE = 60;
const DAY = 24 * 60 * MINUTE;

/** The service's rates, tries and lifetimes. Sizes are in limits.ts. */
export const SERVICE_LIMITS = {
  requestsPerMinute: 600,
  countedAddresses: 100_000,

  offerSeconds: 60 * MINUTE,
  longestOfferSeconds: 90 * DAY,
  wrongPins: 5,
  pushedRequestSeconds: 90,
  signInSeconds: 15 * MINUTE,
  authorizationCodeSeconds: MINUTE,
  /** How long a used code is remembered, so that using it again ends its tokens. */
  usedCodeSeconds: 10 * MINUTE,
  accessTokenSeconds: 5 * MINUTE,
  /** From the sign-in or the offer, however often it is used (HAIP 1.0, 4.4). */
  refreshTokenSeconds: 365 * DAY,
  /** Of one type for one record, by sign-in and refresh. Each stays in the store and takes a status entry. */
  credentialsPerDay: 200,
  nonceSeconds: 5 * MINUTE,
  /** How far off a phone's clock may be in a proof that our nonce dates. It covers a wrong time zone. */
  phoneClockSeconds: DAY / 2,

  requestSeconds: 10 * MINUTE,
  longestRequestSeconds: DAY,
  resultSeconds: 10 * MINUTE,
  /** How long an expired request is still told apart from one that never was. */
  expiredRequestSeconds: DAY,

  /** From the console's check of an upload to its issue. */
  ticketSeconds: 60 * MINUTE,
} as const;
