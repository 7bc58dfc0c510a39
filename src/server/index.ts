export type { LogEntry, ServiceOptions } from "./options.ts";
export { createService, type Service } from "./service.ts";
