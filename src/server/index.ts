export type { Role } from "../access/roles.ts";
export type { StaffLoginOptions } from "../access/staff-settings.ts";
export type { LoginOptions } from "../openid4vc/login/settings.ts";
export type { ClientIdPrefix, ResponseMode } from "../openid4vc/presentation/modes.ts";
export type { VerifierInfo } from "../openid4vc/presentation/verifier-info.ts";
export type {
  AttestationOptions,
  KeyAttestationOptions,
  WalletOptions,
} from "../openid4vc/wallet-checks/rules.ts";
export type { LogEntry, ServiceOptions, VerifyOnlyOptions } from "./options.ts";
export { createService, type Service } from "./service.ts";
