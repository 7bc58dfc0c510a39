/** What `serve` and `offers` both assume, so that an offer made with no settings is found by the service. */
export const DEFAULT_STORE = "claimsmith.db";
export const DEFAULT_HOST = "127.0.0.1";
export const DEFAULT_PORT = 8080;
